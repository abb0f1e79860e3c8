/**
 * The fast validator: profiles compiled into checks that pass only what the HL7 validator would pass.
 *
 * <p>With {@code fhirpath}, {@code tree} and {@code definitions} it is a library. It knows nothing of HL7 v2, Australia or
 * the rest of Bowerbird, and only {@code validation} calls it, through {@link au.bowerbird.validation.fast.FastPath}.
 */
@NullMarked
package au.bowerbird.validation.fast;

import org.jspecify.annotations.NullMarked;
