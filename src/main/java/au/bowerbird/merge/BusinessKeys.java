package au.bowerbird.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Key;
import au.bowerbird.change.Listed;
import au.bowerbird.change.PatientChange;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.Resource;

/**
 * The stable identifiers of the resources around a patient. Each is made from one of the patient's own keys, so that
 * two patients never share a result, even when a sender reuses an order number.
 */
final class BusinessKeys {
    static final String SEX_AT_BIRTH = "sex-at-birth";

    private static final String SYSTEM = "urn:bowerbird:resource";

    private BusinessKeys() {}

    static Key of(String type, Key scope, String localKey) {
        return new Key(SYSTEM, uuid(type + "\n" + scope + "\n" + localKey));
    }

    static List<Key> of(String type, Collection<Key> scopes, String localKey) {
        return scopes.stream().map(scope -> of(type, scope, localKey)).toList();
    }

    /** None for another writer's resource. */
    static Optional<Key> of(Resource resource) {
        return Target.keysOf(resource).stream().filter(BusinessKeys::isOurs).findFirst();
    }

    static boolean isOurs(Key key) {
        return key.system().equals(SYSTEM);
    }

    static String ofResult(Care.Result result, int occurrence) {
        return result.part().key() + "#" + occurrence;
    }

    static String uuid(String name) {
        return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    }

    /** What merging this change will look for, by resource type. */
    static Map<String, List<Key>> neededBy(PatientChange change, Collection<Key> scopes, Workspace.Options options) {
        Map<String, List<Key>> keys = new HashMap<>();
        BiConsumer<String, String> need = (type, localKey) ->
                keys.computeIfAbsent(type, unused -> new ArrayList<>()).addAll(of(type, scopes, localKey));
        Consumer<Care.Part<?>> needPart = part -> need.accept(part.resource().fhirType(), part.key());
        Care care = change.care();
        if (options.sexAtBirthObservation()) {
            need.accept("Observation", SEX_AT_BIRTH);
        }
        care.relatives().forEach(relative -> needPart.accept(relative.part()));
        if (care.visit() != null) {
            needPart.accept(care.visit().part());
            care.visit().facts().formerKeys().forEach(key -> need.accept("Encounter", key));
        }
        for (Listed listed : care.lists()) {
            String visit = listed.scope() == Listed.Scope.VISIT && care.visit() != null
                    ? care.visit().part().key() + "^"
                    : "";
            listed.items()
                    .forEach(item -> need.accept(
                            listed.type().getSimpleName(), visit + item.part().key()));
        }
        for (Care.Order order : care.orders()) {
            needPart.accept(order.part());
            order.specimens().forEach(needPart);
            for (Care.Result result : order.results()) {
                need.accept("Observation", ofResult(result, result.occurrence()));
                need.accept("Observation", ofResult(result, result.occurrence() + 1));
            }
            if (order.part().resource() instanceof DiagnosticReport) {
                need.accept("DiagnosticReport", order.part().key().replaceFirst("#1$", "#2"));
            }
            order.facts()
                    .formerKeys()
                    .forEach(stem -> need.accept(order.part().resource().fhirType(), stem + "#1"));
            boolean isForAMedicine = order.part().resource() instanceof MedicationRequest;
            if (order.seeksRequest() || isForAMedicine) {
                keys.computeIfAbsent(
                                isForAMedicine ? "MedicationRequest" : "ServiceRequest", unused -> new ArrayList<>())
                        .addAll(Elements.orderNumbers(order.part().resource()));
            }
        }
        return keys;
    }
}
