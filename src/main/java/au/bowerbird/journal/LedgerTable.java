package au.bowerbird.journal;

import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;

/** The ledger's pages in the journal. */
record LedgerTable(Database database) implements Ledger {
    private static final int NAMES_PER_QUERY = 500;
    private static final String PUT =
            """
            INSERT INTO ledger VALUES (?, ?, ?)
            ON CONFLICT (name) DO UPDATE SET patient = excluded.patient, content = excluded.content
            """;

    @Override
    public Map<String, String> read(Collection<String> names) {
        var texts = new HashMap<String, String>();
        for (var some : Iterables.partition(names, NAMES_PER_QUERY)) {
            database.read(handle -> handle.createQuery("SELECT name, content FROM ledger WHERE name IN (<names>)")
                            .bindList("names", some)
                            .map((row, context) -> Map.entry(
                                    row.getString(1),
                                    Stored.unpack(row.getBytes(2), JsonNode.class)
                                            .toString()))
                            .list())
                    .forEach(page -> texts.put(page.getKey(), page.getValue()));
        }
        return texts;
    }

    /** The work that keeps a change. It packs the pages now, so that ACKs need not wait for that. */
    static Consumer<Handle> keeping(LedgerChange change) {
        var contents = change.pages().stream()
                .map(page -> Stored.pack(new RawValue(page.text())))
                .toList();
        return handle -> {
            try (var rows = handle.prepareBatch(PUT)) {
                for (int i = 0; i < contents.size(); i++) {
                    rows.add(change.pages().get(i).name(), change.pages().get(i).patient(), contents.get(i));
                }
                rows.execute();
            }
            change.agreements().forEach(agreement -> Conflicts.close(handle, agreement));
        };
    }
}
