/** Compiles the part of FHIRPath that the profiles' invariants use; anything else gives no answer. */
@NullMarked
package au.bowerbird.validation.fhirpath;

import org.jspecify.annotations.NullMarked;
