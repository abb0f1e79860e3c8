package au.bowerbird.journal.database;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.Collection;
import java.util.stream.Stream;

/** A condition on a table with the columns value and system: that a row has one of some keys. */
@Internal
public final class KeyCondition {
    private KeyCondition() {}

    /** The values come first by themselves, so that an index is used. */
    public static String match(Collection<Key> keys) {
        return "value IN (NULL" + ", ?".repeat(keys.size()) + ") AND (1 = 0"
                + " OR (value = ? AND LOWER(system) = LOWER(?))".repeat(keys.size()) + ")";
    }

    public static Object[] values(Collection<Key> keys) {
        return Stream.concat(
                        keys.stream().map(Key::value),
                        keys.stream().flatMap(key -> Stream.of(key.value(), key.system())))
                .map(StoredForms::name)
                .toArray();
    }
}
