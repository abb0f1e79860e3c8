package au.bowerbird.change;

import java.util.List;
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
 */
public record Care(List<Relative> relatives, @Nullable Visit visit, List<Order> orders) {
    public static Care none() {
        return new Care(List.of(), null, List.of());
    }

    public record Part<R extends DomainResource>(String key, R resource, String field) {}

    public record Relative(Part<RelatedPerson> part, Person person) {}

    /** An encounter. Unless the event states its status, that status is only a default. */
    public record Visit(
            Part<Encounter> part, boolean statesStatus, Change<DateTimeType> start, Change<DateTimeType> end) {}

    /**
     * A request (ORM, OML, OMI) or a report (ORU).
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
            List<Statement> clinicalSex) {}

    /**
     * Results of one test in one report share a key.
     *
     * @param occurrence its place among those, from 1
     * @param setId OBX-1, which tells them apart when a correction carries only some
     * @param keepsValue the message gives no value and does not take the stored one away
     */
    public record Result(Part<Observation> part, int occurrence, String setId, boolean keepsValue) {}
}
