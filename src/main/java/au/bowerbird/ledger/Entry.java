package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Moments;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Period;

/**
 * One value of a claim, with the word that gave it.
 *
 * @param inherited it is a merged patient's
 */
@Internal
public record Entry(Item item, Word word, Saying saying, Since since, boolean inherited) {
    public String source() {
        return word.source();
    }

    /** Another writer put it on this very resource. */
    public boolean isTheirs() {
        return !inherited && source().equals(Word.OTHER_WRITER);
    }

    public Traits traits() {
        return item.traits();
    }

    /** Whether its period starts after this time, in epoch milliseconds. */
    boolean startsAfter(long time) {
        return item.element() instanceof Extension entry
                && entry.getExtension().stream()
                        .anyMatch(part -> part.getValue() instanceof Period period
                                && period.hasStart()
                                && Moments.startOf(period.getStartElement()) > time);
    }

    /** What a later saying must match to replace it. */
    String handle() {
        return saying.instance().isEmpty() ? item.json() : saying.instance();
    }
}
