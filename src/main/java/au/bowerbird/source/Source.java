package au.bowerbird.source;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Origin;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.DateTimeType;
import org.jspecify.annotations.Nullable;

/**
 * A sender and its settings. docs/onboarding.md describes each.
 *
 * @param pid8Declared false while the source is on the default meaning because nobody chose one
 * @param authoritative absent when the kind of record decides
 * @param silentAfter how long it may send nothing before that is a problem; absent when it is not watched
 * @param codeSystems the URIs of the sender's own coding system names
 */
public record Source(
        String name,
        ZoneId zone,
        Pid8 pid8,
        boolean pid8Declared,
        Optional<Boolean> authoritative,
        Set<String> resourceTypes,
        Numbering numbering,
        Messages messages,
        Map<String, CodeTable> tables,
        Map<String, String> codeSystems,
        TableSettings tableSettings,
        FileSettings fileSettings,
        Optional<Duration> silentAfter) {

    /**
     * How its identifiers are read. An empty string is a setting that was not given.
     *
     * @param authority whose record numbers it sends, when a record does not say
     * @param systems the identifier system of each authority
     */
    public record Numbering(
            String authority,
            Set<String> recordNumberTypes,
            Map<String, String> systems,
            String hpio,
            @Nullable FieldPath accessionField,
            String accessionSystem) {}

    /**
     * What applies only to its HL7 messages.
     *
     * @param obxCodes its own OBX-3 codes, each with the name of the fact that it asks about
     * @param fields Z-segment and other fields, each with the name of the fact that it holds
     * @param afterNk1 the Z-segments that are the patient's even directly after an NK1
     */
    public record Messages(
            AckPolicy ackPolicy,
            Set<String> processingIds,
            boolean ignoresUnsupported,
            Map<String, String> obxCodes,
            Map<FieldPath, String> fields,
            Set<String> afterNk1) {
        public Messages(
                AckPolicy ackPolicy,
                Set<String> processingIds,
                boolean ignoresUnsupported,
                Map<String, String> obxCodes,
                Map<FieldPath, String> fields) {
            this(ackPolicy, processingIds, ignoresUnsupported, obxCodes, fields, Set.of());
        }
    }

    public AckPolicy ackPolicy() {
        return messages.ackPolicy();
    }

    public CodeTable table(String table) {
        return requireNonNull(tables.get(table), table);
    }

    /**
     * The origin of one of its records.
     *
     * @param usual the standing of this kind of record when the source declares none
     */
    public Origin origin(String formerName, Origin.Standing usual, @Nullable DateTimeType time) {
        Origin.Standing weaker = usual == Origin.Standing.CURRENT ? Origin.Standing.COPY : usual;
        Origin.Standing standing =
                authoritative.map(is -> is ? Origin.Standing.CURRENT : weaker).orElse(usual);
        return new Origin(
                name,
                formerName,
                standing,
                usual == Origin.Standing.EXTRACT,
                time,
                resourceTypes,
                usual == Origin.Standing.CURRENT);
    }

    Source named(String newName) {
        return new Source(
                newName,
                zone,
                pid8,
                pid8Declared,
                authoritative,
                resourceTypes,
                numbering,
                messages,
                tables,
                codeSystems,
                tableSettings,
                fileSettings,
                silentAfter);
    }
}
