package au.bowerbird.change;

import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Specimen;
import org.jspecify.annotations.Nullable;

/**
 * The resources around a patient. Each comes without its references, and with a key that is stable across messages
 * and unique for that patient.
 *
 * @param listsRelatives these are all the relatives that its source knows
 */
public record Care(
        List<Relative> relatives,
        @Nullable Visit visit,
        List<Order> orders,
        boolean listsRelatives,
        List<VisitMove> moves,
        List<Listed> lists) {
    /** The id of a visit's reason that is its admitting diagnosis, which shares a list with PV2-3. */
    @Internal
    public static final String ADMITTING = "bb.admitting";
    /** The id of a relative's NK1-7, which shares a list with NK1-3. */
    @Internal
    public static final String CONTACT_ROLE = "bb.contact-role";

    /** The content type of a rendering that came as text. */
    @Internal
    public static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    public Care(List<Relative> relatives, @Nullable Visit visit, List<Order> orders) {
        this(relatives, visit, orders, false, List.of(), List.of());
    }

    public static Care none() {
        return new Care(List.of(), null, List.of());
    }

    /** One resource. {@code cleared} has the elements whose fields were {@code ""}, like {@code period.end}. */
    public record Part<R extends DomainResource>(String key, R resource, String field, Set<String> cleared) {
        public Part(String key, R resource, String field) {
            this(key, resource, field, Set.of());
        }
    }

    public record Relative(Part<RelatedPerson> part, Person person) {}

    /** An encounter. Unless the event states its status, that status is only a default. */
    public record Visit(
            Part<Encounter> part,
            boolean statesStatus,
            Change<DateTimeType> start,
            Change<DateTimeType> end,
            VisitFacts facts) {
        public Visit(Part<Encounter> part, boolean statesStatus, Change<DateTimeType> start, Change<DateTimeType> end) {
            this(part, statesStatus, start, end, VisitFacts.NONE);
        }
    }

    /**
     * A request for a test or a medicine, or a report (ORU).
     *
     * @param deletesAll the sender deleted the whole report
     * @param supersedes it corrects or withdraws something, so the report's earlier text no longer holds
     * @param seeksRequest its source sends requests, so one with its number may be stored
     * @param clinicalSex the sex parameters that belong to this order alone
     */
    public record Order(
            Part<? extends DomainResource> part,
            List<Result> results,
            boolean deletesAll,
            boolean supersedes,
            boolean seeksRequest,
            List<Part<Specimen>> specimens,
            List<Statement> clinicalSex,
            OrderFacts facts) {
        public Order(
                Part<? extends DomainResource> part,
                List<Result> results,
                boolean deletesAll,
                boolean supersedes,
                boolean seeksRequest,
                List<Part<Specimen>> specimens,
                List<Statement> clinicalSex) {
            this(part, results, deletesAll, supersedes, seeksRequest, specimens, clinicalSex, OrderFacts.NONE);
        }
    }

    /**
     * Results of one test in one report share a key.
     *
     * @param occurrence its place among those, from 1
     * @param setId OBX-1, which tells them apart when a correction carries only some
     * @param keepsValue the message gives no value and does not take the stored one away
     */
    public record Result(Part<Observation> part, int occurrence, String setId, boolean keepsValue, ResultFacts facts) {
        public Result(Part<Observation> part, int occurrence, String setId, boolean keepsValue) {
            this(part, occurrence, setId, keepsValue, ResultFacts.NONE);
        }
    }
}
