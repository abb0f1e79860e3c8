package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A key that a record came with, and the key that its number turned out to have. They differ when two authorities, or
 * two series of numbers, share a name. It is stored as JSON, so do not rename its components.
 */
@Internal
public record Refiling(Key sent, Key own) {
    /** Compares a record's keys with those of the patients that it reached. */
    public static List<Refiling> of(Set<Key> sent, Set<Key> reached) {
        Set<Key> given = sent.stream().map(Key::inGroup).collect(Collectors.toSet());
        List<Refiling> refilings = new ArrayList<>();
        for (Key key : sent) {
            List<Key> sameNumber = reached.stream()
                    .filter(own -> own.value().equals(key.value()))
                    .toList();
            // A record about both patients keeps the key that it came with, and gains the other.
            if (!sameNumber.stream().map(Key::inGroup).allMatch(given::contains)) {
                sameNumber.forEach(own -> refilings.add(new Refiling(key, own)));
            }
        }
        return refilings;
    }
}
