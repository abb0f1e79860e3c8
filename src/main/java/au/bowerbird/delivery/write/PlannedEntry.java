package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.SearchQuery;
import au.bowerbird.journal.Outcome;
import au.bowerbird.merge.Target;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/**
 * One entry of a bundle, as it was planned and as the journal notes it. It is encoded once, for both.
 *
 * @param condition ifNoneExist for a create, and ifMatch for an update; or empty
 */
@Internal
public record PlannedEntry(String json, String fullUrl, Resource resource, boolean isCreate, String condition) {
    public static final String TEMPORARY = "urn:uuid:";

    /** Inside a JSON string, each of these quotes would follow a backslash. */
    private static final Pattern REFERENCE = Pattern.compile("\"reference\":\"([^\"]+)\"");

    /** Under the resource's own id as a temporary one. */
    static PlannedEntry create(Resource resource, String ifNoneExist) {
        var id = resource.getIdPart();
        var json = FhirJson.write(resource.setIdElement(null));
        resource.setId(id);
        return entry(json, TEMPORARY + id, resource, true, ifNoneExist);
    }

    /**
     * Updates by id, since HAPI ignores ifMatch on a conditional update. With no version, the update is unconditional.
     */
    public static PlannedEntry put(String base, Resource resource, String version) {
        var json = FhirJson.write(resource.setIdElement(new IdType(resource.getIdPart())));
        return entry(json, base + "/" + referenceTo(resource), resource, false, etag(version));
    }

    public static String delete(String reference) {
        var entry = JsonNodeFactory.instance.objectNode();
        entry.putObject("request").put("method", "DELETE").put("url", reference);
        return entry.toString();
    }

    /** The entries that carried these outcomes, each once. */
    public static List<PlannedEntry> of(List<Outcome> outcomes) {
        return outcomes.stream()
                .flatMap(outcome -> outcome.trace().sent().stream())
                .distinct()
                .map(PlannedEntry::read)
                .toList();
    }

    public static PlannedEntry read(String json) {
        var entry = FhirJson.read(Bundle.class, ShipmentPart.bundle("transaction", List.of(json)))
                .getEntryFirstRep();
        var request = entry.getRequest();
        boolean isCreate = request.getMethod() == Bundle.HTTPVerb.POST;
        return new PlannedEntry(
                json,
                entry.getFullUrl(),
                entry.getResource(),
                isCreate,
                StringUtils.defaultString(isCreate ? request.getIfNoneExist() : request.getIfMatch()));
    }

    public static String referenceTo(Resource resource) {
        return resource.fhirType() + "/" + resource.getIdPart();
    }

    static String etag(String version) {
        return version.isEmpty() ? "" : "W/\"" + version + "\"";
    }

    /** Gives the reference as Type/id. A new resource's id is temporary. */
    public String reference() {
        return isCreate ? resource.fhirType() + "/" + fullUrl.substring(TEMPORARY.length()) : referenceTo(resource);
    }

    /** What the other entries call it. */
    public String handle() {
        return isCreate ? fullUrl : reference();
    }

    public List<String> refersTo() {
        return REFERENCE.matcher(json).results().map(found -> found.group(1)).toList();
    }

    public boolean isProvenance() {
        return resource instanceof Provenance;
    }

    /** What a create is conditional on, or else the first. */
    public Optional<Key> key() {
        var keys = Target.keysOf(resource);
        return keys.stream()
                .filter(key -> SearchQuery.byIdentifier("", List.of(key)).text().equals(condition))
                .findFirst()
                .or(() -> keys.stream().findFirst());
    }

    /** Whether this has its key, in any letter case, as some servers match. */
    public boolean isAlike(Resource other) {
        return key().filter(own -> Target.keysOf(other).stream()
                        .anyMatch(theirs -> theirs.toString().equalsIgnoreCase(own.toString())))
                .isPresent();
    }

    /** The version that an update replaces, or empty. */
    public String replaces() {
        return isCreate ? "" : StringUtils.defaultString(StringUtils.substringBetween(condition, "\""));
    }

    private static PlannedEntry entry(
            String json, String fullUrl, Resource resource, boolean isCreate, String condition) {
        ObjectNode entry = JsonNodeFactory.instance.objectNode().put("fullUrl", fullUrl);
        var request = entry.putRawValue("resource", new RawValue(json))
                .putObject("request")
                .put("method", isCreate ? "POST" : "PUT")
                .put("url", isCreate ? resource.fhirType() : referenceTo(resource));
        if (!condition.isEmpty()) {
            request.put(isCreate ? "ifNoneExist" : "ifMatch", condition);
        }
        return new PlannedEntry(entry.toString(), fullUrl, resource, isCreate, condition);
    }

    /** Says nothing of the content. */
    @Override
    public String toString() {
        return reference();
    }
}
