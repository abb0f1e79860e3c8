/** The profiles, value sets and code systems: packed by the build, and parsed when first needed. */
@NullMarked
package au.bowerbird.validation.definitions;

import org.jspecify.annotations.NullMarked;
