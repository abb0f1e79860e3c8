/** Applies changes to FHIR resources: finds the patient, tells the ledger, and writes what it resolves. */
@NullMarked
package au.bowerbird.merge;

import org.jspecify.annotations.NullMarked;
