package au.bowerbird.merge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.convert.Converted;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** A target and a ledger that pass everything through JSON, as a server and a journal do. */
public final class MemoryTarget implements Target, Ledger {
    private static final Mappings USUAL = Mappings.load(Path.of("mappings"), null, Converted.ADDED_TYPES);

    private final IParser parser = FhirContext.forR4Cached().newJsonParser();
    private final Map<String, String> stored = new TreeMap<>();
    private final Map<String, Resource> parsed = new TreeMap<>();
    private final Map<String, String> pages = new TreeMap<>();
    private long lastRecord;
    private Findings findings = new Findings();

    static Incoming message(String sender, String type, String... segments) {
        String text = "MSH|^~\\&|" + sender + "|HOSP|||20260301||" + type + "|1|P|2.5\r" + String.join("\r", segments);
        return new Incoming(Format.HL7, text.getBytes(UTF_8), Mappings.DEFAULT);
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        return parsed.values().stream()
                .filter(resource -> resource.fhirType().equals(type)
                        && Target.keysOf(resource).stream()
                                .anyMatch(key -> identifiers.contains(key)
                                        || identifiers.contains(new Key(ANY_SYSTEM, key.value()))))
                .toList();
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return Optional.ofNullable(parsed.get(type + "/" + id));
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return parsed.values().stream()
                .filter(resource -> resource.fhirType().equals(type)
                        && Target.subjectOf(resource).equals("Patient/" + patientId))
                .toList();
    }

    @Override
    public Map<String, String> read(Collection<String> names) {
        return names.stream().filter(pages::containsKey).collect(Collectors.toMap(name -> name, pages::get));
    }

    /** The pages, for a test to lose or restore. */
    Map<String, String> ledger() {
        return pages;
    }

    Applied apply(Incoming record) {
        return apply(USUAL, record, Converted.VALIDATOR::check);
    }

    /** In the place of an earlier record, counted from 1. */
    void replay(long place, Incoming record) {
        apply(new Mapper(USUAL).map(record, new Findings()), place, Converted.VALIDATOR::check);
    }

    Applied apply(Mappings mappings, Incoming record, Checker checker) {
        return apply(new Mapper(mappings).map(record, new Findings()), ++lastRecord, checker);
    }

    public Applied apply(Changes changes, long record, Checker checker) {
        Workspace workspace = new Workspace(this, this, checker, new Workspace.Options(true, Converted.ADDED_TYPES));
        findings = new Findings();
        workspace.introduce(changes, findings, record, Instant.MAX);
        Applied applied = workspace.apply(changes, findings, record, Instant.MAX);
        workspace.writes().forEach(write -> put(write.resource()));
        workspace.ledgerChange().pages().forEach(page -> pages.put(page.name(), page.text()));
        return applied;
    }

    /** Of the last record. */
    String warnings() {
        return findings.all().stream().map(Finding::cause).collect(Collectors.joining("\n"));
    }

    void put(Resource resource) {
        stored.put(Layer.referenceTo(resource), parser.encodeResourceToString(resource));
        parsed.put(
                Layer.referenceTo(resource), (Resource) parser.parseResource(stored.get(Layer.referenceTo(resource))));
    }

    public <R extends Resource> List<R> all(Class<R> type) {
        return parsed.values().stream()
                .map(Resource::copy)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    Patient patient() {
        assertThat(all(Patient.class)).hasSize(1);
        return all(Patient.class).get(0);
    }

    Map<String, String> json() {
        return Map.copyOf(stored);
    }
}
