package au.bowerbird.change;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.Locale;
import org.hl7.fhir.r4.model.Identifier;

/** An identifier by which a resource is found. */
public record Key(String system, String value) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
            Comparator.comparing(Key::system).thenComparing(Key::value);

    public static Key of(Identifier identifier) {
        return new Key(requireNonNullElse(identifier.getSystem(), ""), requireNonNullElse(identifier.getValue(), ""));
    }

    /** Returns the key as patient groups compare it, where an authority's letter case does not count. */
    @Internal
    public Key inGroup() {
        return new Key(system.toLowerCase(Locale.ROOT), value);
    }

    @Override
    public int compareTo(Key other) {
        return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
        return system + "|" + value;
    }
}
