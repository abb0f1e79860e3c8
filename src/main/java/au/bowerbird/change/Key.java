package au.bowerbird.change;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import org.hl7.fhir.r4.model.Identifier;

/** An identifier by which a resource is found. */
public record Key(String system, String value) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
            Comparator.comparing(Key::system).thenComparing(Key::value);

    public static Key of(Identifier identifier) {
        return new Key(requireNonNullElse(identifier.getSystem(), ""), requireNonNullElse(identifier.getValue(), ""));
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
