package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.ledger.Listing;
import java.util.List;

/**
 * A patient in a list.
 *
 * @param id on the FHIR server
 * @param name the name to use, and never a former one
 */
@Internal
public record PatientSummary(String id, String name, String born, List<Listing.PatientNumber> numbers) {
    static PatientSummary of(Listing patient) {
        return new PatientSummary(patient.id(), patient.name(), patient.born(), patient.numbers());
    }
}
