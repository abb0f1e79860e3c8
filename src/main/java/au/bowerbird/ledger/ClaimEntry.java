package au.bowerbird.ledger;

import au.bowerbird.change.Internal;

/**
 * One value of a claim, with the word that gave it.
 *
 * @param inherited it is a merged patient's
 */
@Internal
public record ClaimEntry(Item item, Word word, Saying saying, Since since, boolean inherited) {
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

    /** What a later saying must match to replace it. */
    String handle() {
        return saying.instance().isEmpty() ? item.json() : saying.instance();
    }
}
