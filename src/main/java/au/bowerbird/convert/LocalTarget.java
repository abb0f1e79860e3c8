package au.bowerbird.convert;

import au.bowerbird.change.Key;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Write;
import au.bowerbird.ops.Page;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.Resource;
import org.sqlite.JDBC;

/** Resources and their ledger in SQLite's private temporary database, which spills to disk, so that a run's size is not the heap's. */
final class LocalTarget implements Target, Ledger, AutoCloseable {
    private final IParser json = FhirContext.forR4Cached().newJsonParser();
    private final Connection database;
    private final PreparedStatement byIdentifier;
    private final PreparedStatement byReference;
    private final PreparedStatement putResource;
    private final PreparedStatement putIdentifier;
    private final PreparedStatement bySubject;
    private final PreparedStatement page;
    private final PreparedStatement putPage;

    LocalTarget() throws SQLException {
        database = JDBC.createConnection("jdbc:sqlite:", new java.util.Properties());
        try (Statement setup = database.createStatement()) {
            setup.execute("PRAGMA journal_mode = OFF");
            setup.execute("PRAGMA cache_size = -65536");
            setup.execute("CREATE TABLE resource (reference TEXT NOT NULL UNIQUE, json TEXT NOT NULL, subject TEXT)");
            setup.execute("CREATE INDEX resource_subject ON resource (subject)");
            setup.execute("CREATE TABLE page (name TEXT PRIMARY KEY, text TEXT NOT NULL)");
            setup.execute(
                    "CREATE TABLE identifier (name TEXT, reference TEXT, PRIMARY KEY (name, reference)) WITHOUT ROWID");
        }
        database.setAutoCommit(false);
        byIdentifier = database.prepareStatement("SELECT reference FROM identifier WHERE name = ?");
        byReference = database.prepareStatement("SELECT json FROM resource WHERE reference = ?");
        putResource = database.prepareStatement(
                "INSERT INTO resource VALUES (?, ?, ?) ON CONFLICT (reference) DO UPDATE SET json = excluded.json, subject = excluded.subject");
        bySubject = database.prepareStatement("SELECT reference FROM resource WHERE subject = ? ORDER BY rowid");
        page = database.prepareStatement("SELECT text FROM page WHERE name = ?");
        putPage = database.prepareStatement("INSERT OR REPLACE INTO page VALUES (?, ?)");
        putIdentifier = database.prepareStatement("INSERT OR IGNORE INTO identifier VALUES (?, ?)");
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        return identifiers.stream()
                .flatMap(key -> column(byIdentifier, type + " " + key).stream())
                .distinct()
                .flatMap(reference -> read(reference).stream())
                .filter(resource -> !Collections.disjoint(Target.keysOf(resource), identifiers))
                .toList();
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return read(type + "/" + id);
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return column(bySubject, "Patient/" + patientId).stream()
                .filter(reference -> reference.startsWith(type + "/"))
                .flatMap(reference -> read(reference).stream())
                .toList();
    }

    @Override
    public Map<String, String> read(Collection<String> names) {
        Map<String, String> texts = new HashMap<>();
        names.forEach(name -> column(page, name).forEach(text -> texts.put(name, text)));
        return texts;
    }

    void write(List<Write> writes, List<Page> pages) {
        try {
            for (Page changed : pages) {
                queue(putPage, changed.name(), changed.text());
            }
            putPage.executeBatch();
            for (Write write : writes) {
                Resource resource = write.resource();
                queue(
                        putResource,
                        write.reference(),
                        json.encodeResourceToString(resource),
                        Target.subjectOf(resource));
                for (Key key : Target.keysOf(resource)) {
                    queue(putIdentifier, resource.fhirType() + " " + key, write.reference());
                }
            }
            putResource.executeBatch();
            putIdentifier.executeBatch();
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    /** Each resource's JSON, in the order that they were created. */
    void forEach(Consumer<String> action) throws SQLException {
        try (Statement all = database.createStatement();
                ResultSet rows = all.executeQuery("SELECT json FROM resource ORDER BY rowid")) {
            while (rows.next()) {
                action.accept(rows.getString(1));
            }
        }
    }

    @Override
    public void close() throws SQLException {
        database.close();
    }

    private Optional<Resource> read(String reference) {
        return column(byReference, reference).stream().findFirst().map(text -> (Resource) json.parseResource(text));
    }

    private static void queue(PreparedStatement statement, String... values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            statement.setString(i + 1, values[i]);
        }
        statement.addBatch();
    }

    private static List<String> column(PreparedStatement query, String parameter) {
        try {
            query.setString(1, parameter);
            try (ResultSet rows = query.executeQuery()) {
                List<String> values = new ArrayList<>();
                while (rows.next()) {
                    values.add(rows.getString(1));
                }
                return values;
            }
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    static UncheckedIOException failed(SQLException cause) {
        return new UncheckedIOException(
                new IOException("the temporary folder cannot hold the results: " + cause.getMessage(), cause));
    }
}
