package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.Mark;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.search.PatientIndex;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Listing;
import au.bowerbird.ops.Page;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;

/** The ledger's pages in the journal. */
@Internal
public record LedgerTable(Database database) implements Ledger {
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
                                    StoredForms.unpack(row.getBytes(2), JsonNode.class)
                                            .toString()))
                            .list())
                    .forEach(page -> texts.put(page.getKey(), page.getValue()));
        }
        return texts;
    }

    @Override
    public Optional<Long> restoredAt() {
        return database.read(Mark.RESTORED::in);
    }

    /** The work that keeps a change. It packs the pages now, so that ACKs need not wait for that. */
    public static Consumer<Handle> keeping(LedgerChange change) {
        // In one order, so that workers who share a page cannot deadlock.
        var pages =
                change.pages().stream().sorted(Comparator.comparing(Page::name)).toList();
        var contents = pages.stream()
                .map(page -> StoredForms.pack(new RawValue(page.text())))
                .toList();
        var listings = pages.stream()
                .filter(page -> Listing.isPage(page.name()))
                .map(page -> LedgerPages.parse(page.text(), Listing.class))
                .toList();
        return handle -> {
            try (var rows = handle.prepareBatch(PUT)) {
                for (int i = 0; i < contents.size(); i++) {
                    var page = pages.get(i);
                    rows.add(
                            page.name(),
                            page.patient(),
                            page.patient().isEmpty()
                                    ? withStored(handle, page.name(), contents.get(i))
                                    : contents.get(i));
                }
                rows.execute();
            }
            PatientIndex.index(handle, listings);
            change.agreements().forEach(agreement -> Conflicts.close(handle, agreement));
        };
    }

    /** Another worker may have added to a shared page since this one read it. The row stays locked until the commit. */
    private static byte[] withStored(Handle handle, String name, byte[] content) {
        var stored = StoredForms.unpack(
                handle.select(
                                "INSERT INTO ledger VALUES (?, '', ?) ON CONFLICT (name) DO UPDATE SET patient = '' RETURNING content",
                                name,
                                content)
                        .mapTo(byte[].class)
                        .one(),
                JsonNode.class);
        var page = StoredForms.unpack(content, JsonNode.class);
        stored.forEachEntry((field, list) -> list.forEach(item -> {
            if (page.path(field).valueStream().noneMatch(item::equals)) {
                page.withArrayProperty(field).add(item);
            }
        }));
        return StoredForms.pack(page);
    }
}
