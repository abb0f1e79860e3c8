package au.bowerbird.source;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Fact;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one file of {@code mappings/sources/}. */
record SourceFile(String name, YamlNode yaml) {
    /** The resource types that every site writes. A site opts in to any other. */
    static final List<String> RESOURCE_TYPES = List.of(
            "Patient", "Observation", "RelatedPerson", "Encounter", "ServiceRequest", "DiagnosticReport", "Specimen");

    private static final List<String> FACTS =
            Arrays.stream(Fact.values()).map(Fact::id).toList();

    SourceFile {
        if (!name.matches("[A-Za-z0-9][A-Za-z0-9_.-]*")) {
            throw yaml.error("a source file's name may hold only letters, digits, '.', '_' and '-'");
        } else if (name.equalsIgnoreCase(Mappings.OPERATOR)) {
            throw yaml.error("the name operator is kept for operators' decisions: rename this file");
        }
        yaml.allowing(
                "match",
                "time-zone",
                "pid8",
                "authoritative",
                "resources",
                "authority",
                "record-number-types",
                "identifier-systems",
                "hpio",
                "accession",
                "ack",
                "processing-ids",
                "unsupported",
                "obx-codes",
                "fields",
                "after-nk1",
                "code-sets",
                "codes",
                "code-systems",
                "table",
                "files",
                "silent-after");
    }

    List<SenderMatch> matches() {
        return yaml.get("match").items().stream().map(SenderMatch::read).toList();
    }

    Map<String, String> identifierSystems() {
        return yaml.get("identifier-systems").map(YamlNode::uri);
    }

    /** @param sharedSystems the identifier systems that other files give, so that their feeds meet this one's */
    Source read(
            Map<String, CodeTable> tables,
            ColumnNames columns,
            Map<String, String> sharedSystems,
            @Nullable Pid8 defaultMeaning,
            List<String> resourceTypes) {
        YamlNode authoritative = yaml.get("authoritative");
        return new Source(
                name,
                zone(),
                yaml.get("pid8").constantOr(requireNonNullElse(defaultMeaning, Pid8.RECORDED)),
                yaml.get("pid8").isPresent() || defaultMeaning != null,
                authoritative.isPresent() ? Optional.of(authoritative.flag()) : Optional.empty(),
                choices("resources", resourceTypes, resourceTypes),
                numbering(sharedSystems),
                messages(),
                localTables(tables),
                yaml.get("code-systems").map(YamlNode::uri),
                TableSettings.read(yaml.get("table"), columns),
                FileSettings.read(yaml.get("files")),
                Optional.of(yaml.get("silent-after"))
                        .filter(YamlNode::isPresent)
                        .map(FileSettings::duration));
    }

    private ZoneId zone() {
        YamlNode zone = yaml.get("time-zone");
        try {
            return ZoneId.of(zone.textOr("Australia/Sydney"));
        } catch (DateTimeException e) {
            throw zone.error("'" + zone.text() + "' is not a time zone like Australia/Perth");
        }
    }

    private Source.Numbering numbering(Map<String, String> sharedSystems) {
        Set<String> types = new HashSet<>(Set.of("MR", "MRN", "PI", "PT"));
        yaml.get("record-number-types")
                .items()
                .forEach(type -> types.add(type.text().toUpperCase(Locale.ROOT)));
        Map<String, String> systems = new HashMap<>(sharedSystems);
        systems.putAll(identifierSystems());
        YamlNode hpio = yaml.get("hpio");
        YamlNode accession = yaml.get("accession").allowing("field", "system");
        YamlNode field = accession.get("field");
        return new Source.Numbering(
                yaml.get("authority").textOr(""),
                types,
                systems,
                hpio.isPresent() ? hpio.matching("800362\\d{10}", "an HPI-O: 16 digits that start with 800362") : "",
                field.isPresent() ? FieldPath.parse(field.text(), field) : null,
                accession.get("system").isPresent() ? accession.get("system").uri() : "");
    }

    private Source.Messages messages() {
        Map<FieldPath, String> fields = new LinkedHashMap<>();
        yaml.get("fields")
                .entries()
                .forEach((path, fact) -> fields.put(FieldPath.parse(path, fact), fact.oneOf(factsAnd("name-to-use"))));
        YamlNode unsupported = yaml.get("unsupported");
        return new Source.Messages(
                yaml.get("ack").constantOr(AckPolicy.AS_ASKED),
                choices("processing-ids", List.of("P", "T", "D"), List.of("P")),
                unsupported.isPresent()
                        && unsupported.oneOf(List.of("refuse", "ignore")).equals("ignore"),
                yaml.get("obx-codes").map(fact -> fact.oneOf(factsAnd("sexual-orientation"))),
                fields,
                yaml.get("after-nk1").items().stream()
                        .map(name -> name.matching("Z[A-Z0-9]{2}", "a Z-segment's name, like ZSG"))
                        .collect(Collectors.toSet()));
    }

    private Map<String, CodeTable> localTables(Map<String, CodeTable> common) {
        Map<String, CodeTable> tables = new TreeMap<>(common);
        Set<String> codeSets = new TreeSet<>();
        common.values().forEach(table -> codeSets.addAll(table.codeSets()));
        for (YamlNode codeSet : yaml.get("code-sets").items()) {
            String chosen = codeSet.oneOf(codeSets);
            tables.replaceAll((unused, table) -> table.withCodeSet(chosen));
        }
        yaml.get("codes")
                .allowing(tables.keySet().toArray(String[]::new))
                .entries()
                .forEach((table, lines) -> tables.computeIfPresent(table, (unused, codes) -> codes.with(lines)));
        return tables;
    }

    private Set<String> choices(String key, List<String> allowed, List<String> fallback) {
        List<String> chosen =
                yaml.get(key).items().stream().map(item -> item.oneOf(allowed)).toList();
        return Set.copyOf(chosen.isEmpty() ? fallback : chosen);
    }

    private static List<String> factsAnd(String other) {
        return Stream.concat(FACTS.stream(), Stream.of(other)).toList();
    }
}
