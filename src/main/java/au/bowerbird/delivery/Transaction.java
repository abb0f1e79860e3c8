package au.bowerbird.delivery;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Write;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/** A FHIR transaction. Each entry is encoded once, for both the server and the journal. */
final class Transaction {
    private final String base;

    /** Both are keyed by reference, as Type/id. A new resource's id is temporary. */
    private final Map<String, String> temporaryUrls = new HashMap<>();

    private final Map<String, String> entries = new LinkedHashMap<>();

    /** The identifiers that the updates take away, as when A37 frees a number. */
    private final Set<Key> freed = new HashSet<>();

    /** Takes over the resources, whose references it rewrites. */
    Transaction(String base, List<Write> writes) {
        this.base = base;
        writes.stream()
                .filter(write -> write.before() == null)
                .map(Write::resource)
                .forEach(created -> temporaryUrls.put(reference(created), "urn:uuid:" + created.getIdPart()));
        for (var write : writes) {
            if (write.before() instanceof Patient before) {
                freed.addAll(Sets.difference(
                        Set.copyOf(Target.keysOf(before)), Set.copyOf(Target.keysOf(write.resource()))));
            }
        }
        writes.forEach(this::add);
    }

    private void add(Write write) {
        var resource = write.resource();
        var before = write.before();
        var request = JsonNodeFactory.instance.objectNode();
        if (before == null) {
            request.put("method", "POST").put("url", resource.fhirType());
            // A server creates before it updates, so a freed number would match. That update's ifMatch guards it
            // instead.
            if (!freed.contains(write.businessIdentifier())) {
                request.put("ifNoneExist", ServerTarget.query(List.of(write.businessIdentifier())));
            }
        } else {
            // By id, since HAPI ignores ifMatch on a conditional update.
            request.put("method", "PUT").put("url", reference(resource));
            if (before.getMeta().hasVersionId()) {
                request.put("ifMatch", "W/\"" + before.getMeta().getVersionId() + "\"");
            }
        }
        add(resource, request);
    }

    String add(Provenance provenance) {
        return add(
                provenance,
                JsonNodeFactory.instance.objectNode().put("method", "PUT").put("url", reference(provenance)));
    }

    private String add(Resource resource, ObjectNode request) {
        var reference = reference(resource);
        for (var link : FhirJson.referencesIn(resource)) {
            link.setReference(temporaryUrls.getOrDefault(link.getReference(), link.getReference()));
        }
        var id = resource.getIdPart();
        var json = FhirJson.write(resource.setIdElement(temporaryUrls.containsKey(reference) ? null : new IdType(id)));
        resource.setId(id);
        var entry = JsonNodeFactory.instance
                .objectNode()
                .put("fullUrl", temporaryUrls.getOrDefault(reference, base + "/" + reference))
                .putRawValue("resource", new RawValue(json))
                .set("request", request)
                .toString();
        entries.put(reference, entry);
        return entry;
    }

    boolean isEmpty() {
        return entries.isEmpty();
    }

    boolean writes(String reference) {
        return entries.containsKey(reference);
    }

    String entryFor(String reference) {
        return Objects.requireNonNull(entries.get(reference));
    }

    String json() {
        return bundle(entries.values());
    }

    static String bundle(Collection<String> entries) {
        return entries.stream()
                .collect(Collectors.joining(
                        ",", "{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[", "]}"));
    }

    /** @param references the server's, by the temporary ones of the resources that it created */
    record Answered(Map<String, String> responses, Map<String, String> references) {
        Trace addTo(Trace trace) {
            return new Trace(
                    resolving(trace, references).differences(),
                    trace.conflicts(),
                    trace.sent(),
                    trace.sent().stream().map(responses::get).toList());
        }
    }

    static Trace resolving(Trace trace, Map<String, String> references) {
        var differences = trace.differences().stream()
                .map(was -> new Applied.Difference(
                        references.getOrDefault(was.patient(), was.patient()),
                        was.fact(),
                        was.before(),
                        was.after(),
                        was.field()))
                .toList();
        return new Trace(differences, trace.conflicts(), trace.sent(), trace.answer());
    }

    /**
     * Reads the server's answer. Throws if a resource to be created was there already, since the server then kept its own content and not ours.
     */
    Answered answered(String answer) {
        var responses = Answers.responses(answer, entries.size()).iterator();
        var responseTo = new HashMap<String, String>();
        var serverIds = new HashMap<String, String>();
        entries.forEach((reference, entry) -> {
            var response = responses.next();
            responseTo.put(entry, brief(response));
            if (temporaryUrls.containsKey(reference)) {
                if (!response.path("status").asText().startsWith("201")) {
                    throw ServerFailure.of(ServerFailure.Kind.FAULT, "a resource was created by another writer");
                }
                var location = new IdType(response.path("location").asText(reference));
                serverIds.put(reference, location.toUnqualifiedVersionless().getValue());
            }
        });
        return new Answered(responseTo, serverIds);
    }

    private static String brief(JsonNode response) {
        return ((ObjectNode) response)
                .retain("status", "location", "etag", "lastModified")
                .toString();
    }

    private static String reference(Resource resource) {
        return resource.fhirType() + "/" + resource.getIdPart();
    }
}
