/** Walks, compares and writes HAPI FHIR's model, where HAPI's own ways of doing that would take most of a record's time. */
@NullMarked
package au.bowerbird.fhir;

import org.jspecify.annotations.NullMarked;
