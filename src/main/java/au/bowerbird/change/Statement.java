package au.bowerbird.change;

import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a record says about sex or gender.
 *
 * @param answer absent only in a retraction that names no value
 * @param instance the sender's id for this entry, or empty
 * @param details the entry's other parts, such as its period and comment
 * @param observed OBX-14
 * @param given when the answer was given: GSR-8, or an OBX-14 that is not merely the message's or the specimen's time
 * @param performers OBX-15 and OBX-16
 */
public record Statement(
        Fact fact,
        Channel channel,
        Action action,
        @Nullable Answer answer,
        String instance,
        List<Extension> details,
        @Nullable DateTimeType observed,
        List<Evidence> evidence,
        String field,
        @Nullable DateTimeType given,
        List<Reference> performers) {
    public Statement(
            Fact fact,
            Channel channel,
            Action action,
            @Nullable Answer answer,
            String instance,
            List<Extension> details,
            @Nullable DateTimeType observed,
            List<Evidence> evidence,
            String field) {
        this(fact, channel, action, answer, instance, details, observed, evidence, field, observed, List.of());
    }

    /** How the fact arrived. A snapshot withdraws only what came the same way. */
    public enum Channel {
        /** PID-8 or a plain sex column, by its source's declared meaning. */
        ADMINISTRATIVE,
        OBX,
        /** GSP, GSR or GSC. */
        SEGMENT,
        /** A column or a Z-segment field of its own. */
        FIELD,
        /** An operator's decision. */
        DECISION
    }

    public enum Action {
        /** This statement and the record's other SET statements together replace what the source said of this fact. */
        SET,
        /** Adds an entry, or replaces the one with this instance id. */
        ADD,
        RETRACT,
        /** A snapshot left this fact out: what the source sent by this channel goes. */
        WITHDRAW,
        /** {@code ""}: the source says that there is no value. */
        CLEAR
    }

    /**
     * Why a sex parameter for clinical use was chosen.
     *
     * @param result the result that is the evidence, if it is one
     */
    public record Evidence(CodeableConcept description, Care.@Nullable Result result) {}

    public static Statement set(Fact fact, Channel channel, Answer answer, List<Extension> details, String field) {
        return new Statement(fact, channel, Action.SET, answer, "", details, null, List.of(), field);
    }

    public static Statement removal(Fact fact, Channel channel, Action action, String field) {
        return new Statement(fact, channel, action, null, "", List.of(), null, List.of(), field);
    }

    /** Retracts the entry of another fact that has this instance id. */
    public Statement retractingAs(Fact other) {
        return new Statement(other, channel, Action.RETRACT, null, instance, List.of(), null, List.of(), field);
    }

    public Statement answering(Answer other) {
        return new Statement(
                fact, channel, action, other, instance, details, observed, evidence, field, given, performers);
    }

    public Statement because(List<Evidence> reasons) {
        return new Statement(
                fact, channel, action, answer, instance, details, observed, reasons, field, given, performers);
    }

    @Internal
    public Statement with(Extension detail) {
        List<Extension> all = Stream.concat(details.stream(), Stream.of(detail)).toList();
        return new Statement(
                fact, channel, action, answer, instance, all, observed, evidence, field, given, performers);
    }

    public Statement givenAt(@Nullable DateTimeType time) {
        return new Statement(
                fact, channel, action, answer, instance, details, observed, evidence, field, time, performers);
    }

    public boolean removes() {
        return action == Action.RETRACT || action == Action.WITHDRAW || action == Action.CLEAR;
    }
}
