package au.bowerbird.merge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.convert.Converted;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** A target that passes every resource through JSON, as a server does. */
public final class MemoryTarget implements Target {
    private static final Mappings USUAL = Mappings.load(Path.of("mappings"), null);

    private final IParser parser = FhirContext.forR4Cached().newJsonParser();
    private final Map<String, String> stored = new TreeMap<>();

    static Incoming message(String sender, String type, String... segments) {
        String text = "MSH|^~\\&|" + sender + "|HOSP|||20260301||" + type + "|1|P|2.5\r" + String.join("\r", segments);
        return new Incoming(Format.HL7, text.getBytes(UTF_8), Mappings.DEFAULT);
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        return all(Resource.class).stream()
                .filter(resource ->
                        resource.fhirType().equals(type) && !Collections.disjoint(Target.keysOf(resource), identifiers))
                .toList();
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return Optional.ofNullable(stored.get(type + "/" + id)).map(json -> (Resource) parser.parseResource(json));
    }

    Applied apply(Incoming record) {
        return apply(USUAL, record, Converted.VALIDATOR::check);
    }

    Applied apply(Mappings mappings, Incoming record, Checker checker) {
        Workspace workspace = new Workspace(this, checker, new Workspace.Options(true));
        Applied applied = workspace.apply(new Mapper(mappings).map(record, new Findings()), new Findings());
        workspace.writes().forEach(write -> put(write.resource()));
        return applied;
    }

    void put(Resource resource) {
        stored.put(Layer.referenceTo(resource), parser.encodeResourceToString(resource));
    }

    <R extends Resource> List<R> all(Class<R> type) {
        return stored.values().stream()
                .map(parser::parseResource)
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
