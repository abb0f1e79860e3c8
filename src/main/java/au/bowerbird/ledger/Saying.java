package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a record says of one fact. It is stored as JSON, so do not rename its components.
 *
 * @param instance a digest of the sender's own id for the entry, or empty
 * @param item for a removal, what it names, if anything
 * @param given when the answer was given, in epoch milliseconds, if the record says
 * @param observed OBX-14, as FHIR writes it
 * @param performers references to who recorded it, if the record says
 */
@Internal
public record Saying(
        Verb verb,
        String slot,
        String instance,
        @Nullable Item item,
        @Nullable Long given,
        @Nullable String observed,
        String field,
        @Nullable List<Item> performers) {
    public Saying(
            Verb verb,
            String slot,
            String instance,
            @Nullable Item item,
            @Nullable Long given,
            @Nullable String observed,
            String field) {
        this(verb, slot, instance, item, given, observed, field, null);
    }

    public enum Verb {
        /** This saying and the record's other SET sayings together are the source's whole claim. */
        SET,
        /** Like SET, but past answers, other kinds and the details of an unchanged answer stay. */
        RESTATE,
        /** Like SET, but a table's empty cells keep what it gave before. */
        PATCH,
        /** Adds an entry, or replaces the one with this instance id. */
        ADD,
        /** The entry was wrong. Other sources' claims stand. */
        RETRACT,
        /** A snapshot left the fact out: what came by this slot goes. */
        WITHDRAW,
        /** The source says that there is no value, which is a claim like any other. */
        CLEAR
    }

    public static Saying of(Verb verb, String slot, @Nullable Item item, String field) {
        return new Saying(verb, slot, "", item, null, null, field);
    }

    public boolean removes() {
        return verb == Verb.RETRACT || verb == Verb.WITHDRAW || verb == Verb.CLEAR;
    }
}
