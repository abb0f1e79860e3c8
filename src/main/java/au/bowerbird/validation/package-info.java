/** Judges each resource against the Australian profiles before it is written. */
@NullMarked
package au.bowerbird.validation;

import org.jspecify.annotations.NullMarked;
