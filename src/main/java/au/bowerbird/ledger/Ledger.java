package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;

/** Where the ledger's pages are kept: the journal, or {@code convert}'s own store. */
@Internal
@FunctionalInterface
public interface Ledger {
    /** Keeps nothing, so that only the stamps on the server tell who said what. */
    Ledger NONE = names -> Map.of();

    /**
     * A dossier, or a smaller note.
     *
     * @param patient whose data it holds, like {@code Patient/123}; if empty, workers share the page, and its lists only grow
     * @param text JSON
     */
    record Page(String name, String patient, String text) {}

    /** The text of those pages that exist, by name. */
    Map<String, String> read(Collection<String> names);

    /** When it was last restored from a backup, in epoch milliseconds, if ever. */
    default Optional<Long> restoredAt() {
        return Optional.empty();
    }
}
