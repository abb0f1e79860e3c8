package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.FhirReplies;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** A planned entry as it has to be sent now: with the ids that earlier parts were given, and none that do not exist yet. */
@Internal
public final class EntryRewrite {
    private final Shipment shipment;
    private final Set<String> companions;
    private final PlannedEntry entry;
    private final ObjectNode node;
    private boolean isWhole = true;

    /** @param companions the handles of the entries in the same transaction, which the server resolves */
    public EntryRewrite(Shipment shipment, PlannedEntry entry, Set<String> companions) {
        this.shipment = shipment;
        this.companions = companions;
        this.entry = entry;
        this.node = (ObjectNode) FhirReplies.tree(entry.json());
        resource().properties().removeIf(field -> resolve(field.getValue()) || isEmptyList(field.getValue()));
    }

    public boolean isWhole() {
        return isWhole;
    }

    /** Turns the entry into the update that completes what an earlier part wrote. */
    EntryRewrite over(EntryResult landing) {
        resource().put("id", StringUtils.substringAfter(landing.reference(), "/"));
        if (entry.isCreate()) {
            node.remove("fullUrl");
        }
        var request = node.putObject("request").put("method", "PUT").put("url", landing.reference());
        if (!landing.version().isEmpty()) {
            request.put("ifMatch", PlannedEntry.etag(landing.version()));
        }
        return this;
    }

    /** Turns the entry into a POST, which leaves the id to the server. */
    EntryRewrite posted() {
        node.put("fullUrl", PlannedEntry.TEMPORARY + resource().remove("id").asText());
        node.putObject("request")
                .put("method", "POST")
                .put("url", entry.resource().fhirType());
        return this;
    }

    public String json() {
        return FhirReplies.text(node);
    }

    private ObjectNode resource() {
        return (ObjectNode) node.required("resource");
    }

    /** Returns whether it has to be left out. That takes with it the nearest list item, such as a link or an extension. */
    private boolean resolve(JsonNode element) {
        if (element instanceof ArrayNode list) {
            list.removeIf(this::resolve);
        } else if (element instanceof ObjectNode object) {
            var target = shipment.entryAt(object.path("reference").asText()).filter(PlannedEntry::isCreate);
            var place = target.flatMap(shipment::placeOf);
            place.ifPresent(reference -> object.put("reference", reference));
            if (target.isPresent()
                    && place.isEmpty()
                    && !companions.contains(target.get().handle())) {
                isWhole = false;
                return true;
            } else if (object.valueStream().anyMatch(this::resolve)) {
                return true;
            }
            object.removeIf(EntryRewrite::isEmptyList);
        }
        return false;
    }

    private static boolean isEmptyList(JsonNode element) {
        return element.isArray() && element.isEmpty();
    }
}
