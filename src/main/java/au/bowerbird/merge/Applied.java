package au.bowerbird.merge;

import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;

/**
 * What one record did.
 *
 * @param writes the resources that it changed, each with its state just before this record
 * @param patients what it said of each patient, by that patient's reference
 * @param reached all the keys of those patients, and of those that were merged with them
 */
public record Applied(
        List<Write> writes, List<Conflict> conflicts, Map<String, PatientChange> patients, Set<Key> reached) {
    public Applied(List<Write> writes, List<Conflict> conflicts, Map<String, PatientChange> patients) {
        this(writes, conflicts, patients, Set.of());
    }

    /**
     * One fact of one patient, before and after.
     *
     * @param field the field or column that spoke of this fact, or empty
     */
    public record Difference(String patient, String fact, String before, String after, String field) {
        /** True for a fact that tells one patient from another, so that a record that was held may now go through. */
        public boolean identifies() {
            return Stream.of(PatientFact.IDENTIFIERS, PatientFact.NAMES, PatientFact.BIRTH_DATE, PatientFact.STATUS)
                    .anyMatch(identifying -> identifying.label().equals(fact));
        }
    }

    /** What changed on each patient, in words. */
    public List<Difference> differences() {
        List<Difference> differences = new ArrayList<>();
        for (Write write : writes) {
            if (!(write.resource() instanceof Patient after)) {
                continue;
            }
            Patient before = write.before() instanceof Patient stored ? stored : new Patient();
            PatientChange change = patients.get(write.reference());
            for (PatientFact fact : PatientFact.values()) {
                String was = fact.of(before);
                String is = fact.of(after);
                if (!was.equals(is)) {
                    differences.add(new Difference(
                            write.reference(), fact.label(), was, is, change == null ? "" : fact.fieldsIn(change)));
                }
            }
        }
        return differences;
    }
}
