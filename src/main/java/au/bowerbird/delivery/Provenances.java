package au.bowerbird.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.journal.Entry;
import com.google.common.primitives.Longs;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.InstantType;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Reference;

/** Says which record, from which source, changed some resources. */
@Internal
public final class Provenances {
    private static final String RECORD_IDS = "urn:bowerbird:record";
    private static final String PARTICIPANT_TYPES = "http://terminology.hl7.org/CodeSystem/provenance-participant-type";
    /** A part that is sent again has the same time as before. */
    private static final Comparator<Provenance> BY_AGE = Comparator.comparing(Provenance::getRecorded)
            .thenComparing(
                    stored -> stored.getMeta().getLastUpdated(), Comparator.nullsFirst(Comparator.naturalOrder()))
            .thenComparing(Provenance::getIdPart);

    private Provenances() {}

    /** @param targets references, as Type/id */
    static Provenance of(Entry record, Collection<String> targets, Instant now) {
        var provenance = of(id(record), record.source(), targets, now);
        var heading = record.heading();
        provenance
                .addEntity()
                .setRole(Provenance.ProvenanceEntityRole.SOURCE)
                .setWhat(named(heading.type() + " " + heading.controlId() + " from " + record.source())
                        .setIdentifier(new Identifier().setSystem(RECORD_IDS).setValue(Long.toString(record.id()))));
        return provenance;
    }

    /**
     * Makes the Provenance of the shared resources that a record wrote first. Its patients' resources have a Provenance
     * of their own.
     */
    static Provenance ofParties(Entry record, Collection<String> targets, Instant now) {
        var provenance = of(record, targets, now);
        provenance.setId(
                UUID.nameUUIDFromBytes((id(record) + targets).getBytes(UTF_8)).toString());
        return provenance;
    }

    public static Provenance of(String id, String source, Collection<String> targets, Instant now) {
        var provenance = new Provenance();
        provenance.setId(id);
        targets.forEach(target -> provenance.addTarget(new Reference(target)));
        provenance.setRecordedElement(
                new InstantType(now.truncatedTo(ChronoUnit.MILLIS).toString()));
        provenance.addAgent().setType(role("author", "Author")).setWho(named(source));
        provenance.addAgent().setType(role("assembler", "Assembler")).setWho(named("Bowerbird"));
        return provenance;
    }

    /** The id of the record that one of ours cites. */
    public static Optional<Long> recordOf(Provenance provenance) {
        var cited = provenance.getEntityFirstRep().getWhat().getIdentifier();
        return RECORD_IDS.equals(cited.getSystem()) && cited.hasValue()
                ? Optional.ofNullable(Longs.tryParse(cited.getValue()))
                : Optional.empty();
    }

    public static boolean isOfTheSameTry(Provenance one, Provenance other) {
        return one.getRecordedElement().equalsDeep(other.getRecordedElement())
                && one.getEntityFirstRep()
                        .getWhat()
                        .getIdentifier()
                        .equalsDeep(other.getEntityFirstRep().getWhat().getIdentifier());
    }

    /** The first says what the second does, and was written later. */
    public static boolean repeats(Provenance later, Provenance earlier) {
        return later.getEntityFirstRep().equalsDeep(earlier.getEntityFirstRep())
                && BY_AGE.compare(later, earlier) > 0
                && targetsOf(later).containsAll(targetsOf(earlier));
    }

    private static List<String> targetsOf(Provenance provenance) {
        return provenance.getTarget().stream().map(FhirJson::local).toList();
    }

    /**
     * The id is the same for every try at a record, so that a late commit doubles nothing. It differs from the ids of
     * any other journal.
     */
    private static String id(Entry record) {
        var name = "%d %d %d %s"
                .formatted(record.id(), record.receivedAt().toEpochMilli(), record.replays(), record.source());
        return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    }

    private static CodeableConcept role(String code, String display) {
        return new CodeableConcept(new Coding(PARTICIPANT_TYPES, code, display));
    }

    private static Reference named(String name) {
        return new Reference()
                .setDisplay(name.replaceAll("[\\p{Cc}\\p{Z}]+", " ").strip());
    }
}
