package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.ledger.Listing;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the ledger holds of a patient.
 *
 * @param url of the FHIR Patient
 * @param merged the ids of those who were merged into this patient
 * @param withFormer whether former names and identities are given
 */
@Internal
public record PatientDetail(
        String id,
        String name,
        String born,
        List<Listing.PatientNumber> numbers,
        String url,
        @Nullable String mergedInto,
        List<String> merged,
        boolean withFormer,
        List<Fact> facts) {

    /**
     * One fact.
     *
     * @param values what is true now
     * @param hidden how many former values are left out of them
     * @param why these won
     * @param conflict what a source says against them, while that waits for a decision
     * @param history the latest first
     * @param earlier how many older lines of history are left out
     */
    public record Fact(
            String fact,
            String label,
            List<String> values,
            int hidden,
            String why,
            boolean decidable,
            boolean decided,
            @Nullable String conflict,
            List<Claim> claims,
            List<Said> history,
            int earlier) {}

    /** What one source holds now, and why that does or does not stand. */
    public record Claim(@JsonUnwrapped Said said, boolean stands, String why) {}

    /**
     * What one record said.
     *
     * @param record absent for what was found on the FHIR server
     * @param purged the record is no longer in the journal
     * @param at when it was received, or failing that when it was sent
     * @param note of a decision: who made it, and why
     */
    public record Said(
            String source,
            @Nullable Long record,
            boolean purged,
            String field,
            @Nullable Instant at,
            String action,
            List<String> values,
            int hidden,
            @Nullable String note) {}

    public Fact fact(String name) {
        return facts.stream()
                .filter(fact -> fact.fact().equals(name))
                .findFirst()
                .orElseThrow(() -> RequestFailure.missing("There is no such fact."));
    }
}
