/** Carries journalled records to the FHIR server, in order, through every kind of failure. */
@NullMarked
package au.bowerbird.delivery;

import org.jspecify.annotations.NullMarked;
