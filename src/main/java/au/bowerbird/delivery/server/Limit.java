package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import java.util.Locale;

/** The ways in which a server may fall short. Each is a number that only goes down; the journal stores the names. */
@Internal
public enum Limit {
    SEARCH_BODIES(1, "Searches go by GET, with their identifiers in the URL"),
    PAGE_SIZE(100, "A search asks for pages of %,d"),
    QUERY_LENGTH(Integer.MAX_VALUE, "A search's query has at most %,d characters"),
    TOTALS(1, "A search does not ask for its total"),
    TRANSACTIONS(1, "Writes go in batches, as the server has no transactions"),
    ATOMICITY(1, "Writes go in stages, as the server runs a transaction as a batch"),
    BUNDLE_ENTRIES(Integer.MAX_VALUE, "A bundle has at most %,d entries"),
    BUNDLE_BYTES(Integer.MAX_VALUE, "A bundle has at most %,d bytes"),
    CLIENT_IDS(1, "The server chooses each Provenance's id"),
    CYCLES(1, "Resources that refer to each other go in separate bundles");

    final int usual;
    private final String words;

    Limit(int usual, String words) {
        this.usual = usual;
        this.words = words;
    }

    String inWords(int value) {
        return String.format(Locale.ROOT, words, value);
    }
}
