package au.bowerbird.journal.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.IntFunction;
import org.jdbi.v3.core.JdbiException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteWriterTest {
    @TempDir
    Path folder;

    @Test
    void aFullDiskLeavesNothingHalfWrittenAndTheNextTransactionIsWhole() {
        try (var writer = new SqliteWriter(folder.resolve("j.db"), new Properties())) {
            writer.run(handle -> handle.execute("CREATE TABLE t (b BLOB)"));
            writer.run(handle -> handle.execute("PRAGMA max_page_count = 10"));

            assertThatThrownBy(() -> writer.run(handle -> handle.inTransaction(unused -> {
                        handle.execute("INSERT INTO t VALUES (zeroblob(?))", 1);
                        return handle.execute("INSERT INTO t VALUES (zeroblob(?))", 1_000_000);
                    })))
                    .isInstanceOf(JdbiException.class);
            assertThatThrownBy(() -> writer.run(handle -> handle.inTransaction(unused -> {
                        handle.execute("INSERT INTO t VALUES (zeroblob(?))", 2);
                        throw new IllegalStateException();
                    })))
                    .isInstanceOf(IllegalStateException.class);
            writer.run(
                    handle -> handle.inTransaction(unused -> handle.execute("INSERT INTO t VALUES (zeroblob(?))", 3)));

            try (var reader = Database.plain(folder.resolve("j.db"))) {
                assertThat(reader.select("SELECT length(b) FROM t")
                                .mapTo(Integer.class)
                                .list())
                        .containsExactly(3);
            }
        }
    }

    @Test
    void aStatementThatWasLeftHalfReadStartsAgainWithItsNewValues() {
        try (var writer = new SqliteWriter(folder.resolve("j.db"), new Properties())) {
            IntFunction<Integer> firstAbove = least ->
                    writer.run(handle -> handle.select("SELECT value FROM json_each('[1,2,3]') WHERE value > ?", least)
                            .mapTo(Integer.class)
                            .first());

            assertThat(List.of(firstAbove.apply(0), firstAbove.apply(2), firstAbove.apply(0)))
                    .containsExactly(1, 3, 1);
        }
    }
}
