/** A resource as a plain tree of named elements, which every check can walk in the same way. */
@NullMarked
package au.bowerbird.validation.tree;

import org.jspecify.annotations.NullMarked;
