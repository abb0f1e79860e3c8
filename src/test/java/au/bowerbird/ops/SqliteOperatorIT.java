package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Gateway;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteOperatorIT extends OperatorContract {
    private static final Gateway GATEWAY = new Gateway(FHIR.url()).start();

    SqliteOperatorIT() {
        super(GATEWAY);
    }

    @AfterAll
    static void stop() {
        GATEWAY.close();
    }

    @Test
    void aSourceMayAskForAnApplicationAckAfterTheCommitAck(@TempDir Path folder) throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        Files.writeString(folder.resolve("sources/both.yaml"), "match: {application: BOTH}\nack: both\n");
        UnaryOperator<String> asking = message -> message.replaceFirst("\\|2\\.4\r", "|2.4|||AL|AL\r");
        var message = asking.apply(Adt.from("BOTH", 1, Adt.person(number, "Acked^Al", "19800102")));
        try (var own = new Gateway(FHIR.url())
                        .with("BOWERBIRD_MAPPINGS_DIR", folder.toString())
                        .start();
                var sender = own.connect()) {
            for (var next : List.of(
                    message,
                    "MSH|^~\\&|BOTH|TEST|||20250301||ACK|a1|P|2.4\rMSA|CA|1\r",
                    asking.apply(Adt.from("BOTH", 1, "PID|1")),
                    asking.apply(Adt.update(number, "Other")))) {
                sender.send(next.getBytes(UTF_8));
            }
            var codes = new ArrayList<String>();
            for (int i = 0; i < 4; i++) {
                codes.add(StringUtils.substringBetween(new String(sender.receive(), UTF_8), "MSA|", "|"));
            }
            assertThat(codes).containsExactly("CA", "AA", "CE", "CA");
            assertThat(own.read("/api/records/1").get("acks")).hasSize(2);

            var file = Files.writeString(folder.resolve("two.hl7"), message + message.replace("Acked", "Again"));
            var sent = own.run("send", "127.0.0.1:" + own.mllpPort(), file.toString());
            assertThat(sent.out().lines().filter(line -> line.startsWith("MSA")).map(line -> line.substring(4, 6)))
                    .containsExactly("CA", "AA", "CA", "AA");
        }
    }

    @Override
    String journalUrl() {
        return "jdbc:sqlite:" + gateway.dataFolder().resolve("journal.db");
    }

    /** The files' own bytes too, with their free pages. */
    @Override
    String everythingStored() throws Exception {
        var journal = gateway.dataFolder().resolve("journal.db");
        return Files.readString(journal, ISO_8859_1)
                + Files.readString(Path.of(journal + "-wal"), ISO_8859_1)
                + dump(journalUrl(), "SELECT name FROM sqlite_master WHERE type = 'table'");
    }
}
