package au.bowerbird.journal.queue;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import com.google.common.collect.Iterables;
import com.google.common.hash.Hashing;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/** Where on the FHIR server our writes went, so that a search which lags can hide none of them. */
@Internal
public final class Locations {
    private static final int TERMS_PER_QUERY = 500;
    private static final String PUT =
            "INSERT INTO location VALUES (?, ?, ?) ON CONFLICT (term, reference) DO UPDATE SET version = excluded.version";

    /**
     * A search that ought to find a resource, and where that resource is.
     *
     * @param term a search that ought to find it; only a digest is kept
     * @param reference like Observation/123
     * @param version empty if it is not known
     */
    public record Location(String term, String reference, String version) {}

    private final Database database;

    public Locations(Database database) {
        this.database = database;
    }

    /** The last version that we wrote of each resource that these terms once found, by its reference. */
    public Map<String, String> of(Collection<String> terms) {
        var versions = new TreeMap<String, String>();
        for (var some : Iterables.partition(terms, TERMS_PER_QUERY)) {
            database.read(handle -> handle.createQuery(
                                    "SELECT reference, version FROM location WHERE term IN (<terms>)")
                            .bindList(
                                    "terms",
                                    some.stream().map(Locations::digest).toList())
                            .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                            .list())
                    .forEach(row -> versions.put(row.getKey(), row.getValue()));
        }
        return versions;
    }

    public void keep(List<Location> locations) {
        database.change(handle -> keep(handle, locations));
    }

    public static void keep(Handle handle, List<Location> locations) {
        try (var rows = handle.prepareBatch(PUT)) {
            locations.stream()
                    .sorted(Comparator.comparing(Location::reference)
                            .thenComparing(Location::term)) // or workers deadlock
                    .forEach(one -> rows.add(digest(one.term()), one.reference(), one.version()));
            rows.execute();
        }
    }

    private static long digest(String term) {
        return Hashing.sha256().hashString(term, UTF_8).asLong();
    }
}
