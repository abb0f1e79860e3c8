/** Applies changes to FHIR resources. Every rule about what replaces what is here, and only here. */
@NullMarked
package au.bowerbird.merge;

import org.jspecify.annotations.NullMarked;
