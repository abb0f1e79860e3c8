package au.bowerbird.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.hl7.fhir.r4.model.Resource;

/**
 * The stable identifiers of the resources around a patient. Each is made from one of the patient's own keys, so that
 * two patients never share a result, even when a sender reuses an order number.
 */
@Internal
public final class BusinessKeys {
    static final String SEX_AT_BIRTH = "sex-at-birth";

    private static final String SYSTEM = "urn:bowerbird:resource";

    private BusinessKeys() {}

    public static Key of(String type, Key scope, String localKey) {
        return new Key(SYSTEM, uuid(type + "\n" + scope + "\n" + localKey));
    }

    public static List<Key> of(String type, Collection<Key> scopes, String localKey) {
        return scopes.stream().map(scope -> of(type, scope, localKey)).toList();
    }

    /** Gives our identifier on a resource. Another writer's resource has none. */
    public static Optional<Key> of(Resource resource) {
        return Target.keysOf(resource).stream().filter(BusinessKeys::isOurs).findFirst();
    }

    public static boolean isOurs(Key key) {
        return key.system().equals(SYSTEM);
    }

    public static String uuid(String name) {
        return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    }
}
