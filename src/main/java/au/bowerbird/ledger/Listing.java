package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The page by which an operator finds a patient, and that joins merged patients' dossiers. It is stored as JSON, so do
 * not rename its components.
 *
 * @param patient like {@code Patient/123}
 * @param name the name to use
 * @param names every name that the patient has had
 * @param numbers those that find the patient, the live ones first
 * @param merged the patients that were merged into this one
 * @param survivor the patient that this one was merged into
 */
@Internal
public record Listing(
        String patient,
        String name,
        String born,
        List<String> names,
        List<PatientNumber> numbers,
        List<String> merged,
        @Nullable String survivor) {
    private static final String PAGE = "listing ";

    /**
     * A record number or an IHI.
     *
     * @param authority its name, or else its system
     */
    public record PatientNumber(String system, String value, String authority, boolean old) {
        public Key key() {
            return new Key(system, value);
        }
    }

    public static String pageOf(String patient) {
        return PAGE + patient;
    }

    public static boolean isPage(String name) {
        return name.startsWith(PAGE);
    }

    /** The patient's id on the FHIR server. */
    public String id() {
        return patient.substring(patient.indexOf('/') + 1);
    }

    public List<Key> keys() {
        return numbers.stream().map(PatientNumber::key).toList();
    }
}
