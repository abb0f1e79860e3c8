package au.bowerbird.files;

import static au.bowerbird.files.Site.HEADER;
import static au.bowerbird.files.Site.row;
import static au.bowerbird.journal.Status.PENDING;
import static au.bowerbird.journal.Status.REFUSED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ZERO;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Postgres;
import au.bowerbird.unpacking.Archives;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileIntakeTest {
    private final List<Node> nodes = new ArrayList<>();

    @TempDir
    Path home;

    @AfterEach
    void close() {
        nodes.forEach(Node::close);
    }

    @Test
    void theReportNamesEachRefusalAndItsRowsCanBeMendedAndDroppedAgain() throws IOException {
        Node node = node("");
        node.take("night.csv", HEADER + row("A1") + "007,=1+1,Sam,31/02/1980,F\n");

        assertThat(node.read("archive", "night.csv.report.csv").lines())
                .contains("Read,2", "Accepted,1", "Refused,1", "3,refused,DOB,'31/02/1980' is not a real date");
        String refused = node.read("archive", "night.csv.refused.csv");
        assertThat(refused.lines()).containsExactly("\uFEFF" + HEADER.strip(), "'007,'=1+1,Sam,'31/02/1980,F");

        node.take("mended.csv", refused.replace("31/02", "28/02").replace("'=1+1", "Hale"));
        assertThat(node.read("archive", "mended.csv.report.csv").lines()).contains("Accepted,1", "Refused,0");
    }

    @Test
    void theReportAccountsForEveryRow() throws IOException {
        Node node = node("");
        node.take("night.csv", "Patient index\n" + HEADER + row("A1") + "\nRun by:,kwren,,,\n");

        assertThat(node.read("archive", "night.csv.report.csv").lines())
                .contains("Read,1", "Skipped,3", "1,skipped,row,above the header", "4,skipped,row,empty")
                .anyMatch(line -> line.matches("5,warning,row,.*footer.*"));
    }

    @Test
    void eachFileOfAnArchiveIsJournalledAndHasItsOwnRefusedRows() throws IOException {
        Node node = node("");
        byte[] table = (HEADER + row("A1") + "A2,Ng,Li,31/02/1980,F\n").getBytes(UTF_8);
        node.take("night.zip", Archives.zip("a.csv", table, "b.csv", table, "c.pdf", "%PDF-1.7".getBytes(UTF_8)));

        assertThat(node.count(PENDING)).isEqualTo(2);
        assertThat(node.read("archive", "night.zip.report.csv"))
                .contains("Outcome,taken", "Refused,2", "in 'b.csv', '31/02/1980'", "in 'c.pdf', this is a PDF");
        assertThat(node.read("archive", "night.zip.refused-2.csv"))
                .contains("A2,Ng")
                .isEqualTo(node.read("archive", "night.zip.refused.csv"));
    }

    @Test
    void theNationalMeaningOfADigitInMessagesIsSaidOnce() throws IOException {
        Node node = node("");
        String message = "MSH|^~\\&|PAS|GUM|||20260302||ADT^A08|%s|P|2.4\rPID|1||%1$s||Hale||19800403|1\r";
        node.take("run.hl7", message.formatted("A1") + message.formatted("A2"));

        assertThat(node.read("archive", "run.hl7.report.csv")).containsOnlyOnce("1 is read as male");
    }

    @Test
    void aFileThatCannotBeUnderstoodIsMovedAsideOnce() throws IOException {
        Node node = node("files: {size-limit: 1KB}");
        node.take("picture.csv", "\u0089PNG\r\n\u001A\n" + "\u0001\u0002".repeat(50));
        node.take("large.csv", Site.extract("A", 100));
        node.intake.readClaimed();

        assertThat(node.read("rejected", "picture.csv.report.csv")).contains("Outcome,rejected", "binary");
        assertThat(node.read("rejected", "large.csv.report.csv")).contains("more than 1 KB");
        assertThat(node.read("rejected", "large.csv")).isEqualTo(Site.extract("A", 100));
        assertThat(node.count(REFUSED)).isEqualTo(2);
        assertThat(node.count(PENDING)).isZero();
    }

    @Test
    void messagesInAFileMeetTheChecksOfLiveOnes() throws IOException {
        Node node = node("");
        String message = Adt.update("A1", "Hale");
        String training = Adt.update("A2", "Hale").replace("|P|", "|T|");
        node.take("run.hl7", message + training + message);

        assertThat(node.count(PENDING)).isEqualTo(1);
        assertThat(node.read("archive", "run.hl7.refused.hl7")).isEqualTo(training);
    }

    @Test
    void aFileIsReadyOnlyOnceItHasStoppedChanging() throws IOException {
        Node node = node("");
        assertThat(node.isReadyAfter(ZERO, node.drop("a.csv", HEADER))).isFalse();
        Path grown = node.drop("a.csv", HEADER + row("A1"));

        assertThat(node.isReadyAfter(ofSeconds(5), grown)).isFalse();
        assertThat(node.isReadyAfter(ofSeconds(4), grown)).isFalse();
        assertThat(node.isReadyAfter(ofSeconds(1), grown)).isTrue();
    }

    @Test
    void temporaryNamesAreNeverReady() throws IOException {
        Node node = node("");
        for (String name : List.of(".a.csv.Xy12", "~$a.xlsx", "a.csv.part", "A.TMP", "a.csv~", "a.csv.done")) {
            Path file = node.drop(name, HEADER);
            assertThat(node.isReadyAfter(ZERO, file) || node.isReadyAfter(ofSeconds(60), file))
                    .as(name)
                    .isFalse();
        }
    }

    @Test
    void aSourceWithDoneFilesWaitsForThem() throws IOException {
        Node node = node("files: {done-file: .go}");
        Path file = node.drop("a.csv", HEADER);
        assertThat(node.isReadyAfter(ZERO, file) || node.isReadyAfter(ofSeconds(60), file))
                .isFalse();

        Path done = node.drop("a.csv.go", "");
        assertThat(node.isReadyAfter(ZERO, file)).isTrue();
        node.inbox.claim(file.toFile());
        assertThat(done).doesNotExist();
    }

    @Test
    void aSourceWithAScheduleWaitsForItsTime() throws IOException {
        Node node = node("files: {schedule: 30 2 * * *}");
        Path file = node.drop("a.csv", HEADER);

        assertThat(node.isReadyAfter(ZERO, file) || node.isReadyAfter(ofHours(2), file))
                .isFalse();
        assertThat(node.isReadyAfter(ofSeconds(30 * 60 + 1), file)).isTrue();
    }

    @Test
    void aLateFileShowsUntilItComesAndDoesNotCountForTheNextDay() throws IOException {
        Node node = node("files: {expected-by: 0 6 * * *}");
        assertThat(isLate(node, "02T05:00")).isFalse();
        assertThat(isLate(node, "02T06:01")).isTrue();
        node.take("unreadable.csv", "no table here");
        assertThat(isLate(node, "02T07:00")).isTrue();
        node.take("late.csv", HEADER + row("A1"));
        assertThat(isLate(node, "02T07:01")).isFalse();

        assertThat(isLate(node, "03T06:01")).isTrue();
        assertThat(isLate(node, "04T02:00")).isTrue();
        node.take("on-time.csv", HEADER + row("A1"));
        assertThat(isLate(node, "04T06:01")).isFalse();
    }

    @Test
    void aFileWaitsWhileTheJournalIsFullAndIsThenTaken() throws IOException {
        try (Node full = new Node(home, "", Map.of("BOWERBIRD_DATA_MIN_FREE", "900000G"))) {
            full.take("a.csv", Site.extract("A", 3));
            assertThat(full.watch.troubles()).singleElement().asString().contains("disk");
        }
        Node node = node("");
        node.intake.readClaimed();

        assertThat(node.count(PENDING)).isEqualTo(3);
    }

    @Test
    void oneNodeTakesAFileAndAnotherTakesOverWhenItGoes() throws IOException {
        var database = Map.of("BOWERBIRD_DATABASE_URL", Postgres.newDatabase());
        Node one = node("", database);
        Node other = node("", database);
        Path file = one.drop("a.csv", Site.extract("A", 3));
        one.inbox.claim(file.toFile());
        other.inbox.claim(file.toFile());

        var turn = one.intake.lock("default").orElseThrow();
        other.intake.readClaimed();
        assertThat(other.count(PENDING)).isZero();
        turn.close();
        other.intake.readClaimed();

        assertThat(other.count(PENDING)).isEqualTo(3);
        assertThat(other.watch.troubles()).isEmpty();
    }

    @Test
    void anUploadOutwaitsATurnThatIsAboutToEnd() throws IOException {
        Node node = node("");
        var turn = node.intake.lock("default").orElseThrow();
        var closing =
                CompletableFuture.runAsync(turn::close, CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));

        node.intake.awaitLock("default").orElseThrow().close();

        assertThat(closing).succeedsWithin(Duration.ofMinutes(1));
    }

    @Test
    void aRemoteFileThatIsFetchedAgainAfterACrashDoublesNothing() throws IOException {
        Node node = node("");
        for (int fetch = 0; fetch < 2; fetch++) {
            var content = new ByteArrayInputStream((Site.extract("A", 3) + "B,cut\n").getBytes(UTF_8));
            node.folders.publishCopy("default", "a.csv", node.folders.receive("default", content), 1_700_000_000_000L);
            node.intake.readClaimed();
        }

        assertThat(node.count(PENDING)).isEqualTo(3);
        assertThat(node.count(REFUSED)).isEqualTo(1);
    }

    @Test
    void theArchiveIsPurgedButRejectedFilesStay() throws IOException {
        Node node = node("");
        node.now = Instant.now();
        node.take("good.csv", HEADER + row("A1"));
        node.take("bad.csv", "no table here");
        node.now = node.now.plus(ofDays(29));
        node.intake.purgeArchive();
        assertThat(node.data.resolve("archive/default")).isNotEmptyDirectory();

        node.now = node.now.plus(ofDays(2));
        node.intake.purgeArchive();
        assertThat(node.data.resolve("archive/default")).isEmptyDirectory();
        assertThat(node.read("rejected", "bad.csv")).isEqualTo("no table here");
    }

    private static boolean isLate(Node node, String dayAndTime) {
        node.now = Instant.parse("2025-06-" + dayAndTime + ":00Z");
        return node.watch.expected().get(0).late();
    }

    private Node node(String defaultSource) throws IOException {
        return node(defaultSource, Map.of());
    }

    private Node node(String defaultSource, Map<String, String> settings) throws IOException {
        nodes.add(new Node(home, defaultSource, settings));
        return nodes.get(nodes.size() - 1);
    }
}
