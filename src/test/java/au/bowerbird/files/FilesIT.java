package au.bowerbird.files;

import static au.bowerbird.files.Site.HEADER;
import static au.bowerbird.files.Site.row;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Gateway.patiently;
import static java.net.http.HttpRequest.BodyPublishers.ofString;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import au.bowerbird.unpacking.Archives;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Files in by the inbox, SFTP and HTTP; patients out on the real FHIR server. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FilesIT {
    private static final FhirServer FHIR = FhirServer.shared();
    private static final Path SITE = Launcher.newFolder();
    private static final String QUICK = "files:\n  stable-for: 1s\n";
    private static SftpServer sftp;
    private static Gateway gateway;

    private final String number = newNumber();

    @BeforeAll
    static void start() throws Exception {
        sftp = new SftpServer();
        var byPassword = "    password-variable: SFTP_PASSWORD\n";
        var byKey = "    key-file: " + sftp.writeUserKey(SITE.resolve("key")) + "\n    move-to: taken\n";
        var mappings = Site.mappings(
                SITE.resolve("mappings"),
                Map.of(
                        "default", QUICK,
                        "clinic", "authority: CLINIC\n" + QUICK + "  size-limit: 1KB\n",
                        "by-password", QUICK + sftp.settings(SITE.resolve("by-password")) + byPassword,
                        "by-key",
                                "files:\n  done-file: .done\n  schedule: '*/2 * * * * *'\n"
                                        + sftp.settings(SITE.resolve("by-key")) + byKey,
                        "other-key", QUICK + sftp.settingsWithAnotherHostKey(SITE.resolve("other-key")) + byPassword));
        gateway = new Gateway(FHIR.url())
                .with("BOWERBIRD_MAPPINGS_DIR", mappings.toString())
                .with("SFTP_PASSWORD", SftpServer.PASSWORD)
                .start();
    }

    @AfterAll
    static void stop() throws IOException {
        gateway.close();
        sftp.close();
    }

    @Test
    void aDroppedExtractReachesTheServerAndASecondDropWritesNothing() throws IOException {
        for (int drop = 1; drop <= 2; drop++) {
            Files.writeString(data("inbox/Quokka list.csv"), HEADER + row(number));
            awaitArchived("default", "Quokka list.csv", drop);

            assertThat(FHIR.patient(number).getMeta().getVersionId()).isEqualTo("1");
        }
        assertThat(gateway.journal("SELECT record_id FROM record_key WHERE value = '" + number + "'"))
                .hasSize(2);
        assertThat(gateway.log()).doesNotContain("Quokka", number);
    }

    @Test
    void anIndexGivesOnePatientThoughItsAliasAndMergedRowsComeFirst() throws IOException {
        var index =
                """
                UR,Surname,Given Name,DOB,Alias of,Merged into
                NUMBERA,Hail,Ted,25/12/1980,NUMBER,
                NUMBERC,Unknown,Male,01/01/1900,,NUMBERB
                NUMBERB,Hale,T,25/12/1980,,NUMBER
                NUMBER,Hale,Theo,25/12/1980,,
                """;
        Files.write(
                data("inbox/index.csv.gz"),
                Archives.gzip(index.replace("NUMBER", number).getBytes(UTF_8)));
        awaitArchived("default", "index.csv.gz", 1);

        patiently().untilAsserted(() -> assertThat(FHIR.patient(number).getIdentifier())
                .extracting(Identifier::getValue)
                .containsExactlyInAnyOrder(number, number + "A", number + "B", number + "C"));
        assertThat(FHIR.patient(number).getName())
                .extracting(HumanName::getNameAsSingleString)
                .containsExactly("Theo Hale", "Ted Hail");
        assertThat(FHIR.patients(number + "C")).hasSize(1);
    }

    @Test
    void aFileInASourcesFolderIsThatSources() throws IOException {
        Files.writeString(data("inbox/clinic/own.csv"), HEADER + row(number));
        awaitArchived("clinic", "own.csv", 1);

        assertThat(FHIR.patient(number).getIdentifierFirstRep().getSystem()).isEqualTo("urn:bowerbird:mrn:CLINIC");
    }

    @Test
    void aBatchOfMessagesIsAppliedInOrder() throws IOException {
        var batch = "FHS|^~\\&\rBHS|^~\\&\r" + Adt.update(number, "Before") + Adt.update(number, "After")
                + "BTS|2\rFTS|1\r";
        Files.writeString(data("inbox/batch.hl7"), batch);
        awaitArchived("default", "batch.hl7", 1);

        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("After");
    }

    @Test
    void anUploadIsAnsweredWithItsSummary() {
        var answer = upload("?name=up.csv&source=clinic", HEADER + row(number) + "X1,Bad,Date,31/02/1980,F\n");
        gateway.awaitDelivery();

        assertThat(answer.statusCode()).isEqualTo(200);
        assertThat(answer.body()).contains("\"accepted\":1", "\"refused\":1", "\"row\":3", "\"column\":\"DOB\"");
        assertThat(FHIR.patients(number)).hasSize(1);
    }

    @Test
    void aBadUploadIsToldWhy() {
        assertThat(upload("", "Surname,DOB\nHale,1980-01-02\n").statusCode()).isEqualTo(422);
        assertThat(upload("?source=clinic", Site.extract(number, 100)).statusCode())
                .isEqualTo(413);
        assertThat(upload("?source=nobody", HEADER).statusCode()).isEqualTo(400);
        assertThat(upload("?name=a/b.csv", HEADER).statusCode()).isEqualTo(400);
    }

    @Test
    void aFileIsFetchedWithAPasswordAndDeleted() throws IOException {
        var unfinished = Files.writeString(SITE.resolve("by-password/next.csv.filepart"), HEADER);
        var remote = Files.writeString(SITE.resolve("by-password/night.csv"), HEADER + row(number));
        awaitArchived("by-password", "night.csv", 1);
        patiently().until(() -> !Files.exists(remote));

        assertThat(FHIR.patients(number)).hasSize(1);
        assertThat(unfinished).exists();
    }

    @Test
    void aFileIsFetchedOnScheduleWithAKeyOnceItsDoneFileIsThere() throws IOException {
        var unfinished = Files.writeString(SITE.resolve("by-key/a.csv"), HEADER);
        Files.writeString(SITE.resolve("by-key/b.csv"), HEADER + row(number));
        var done = Files.createFile(SITE.resolve("by-key/b.csv.done"));
        awaitArchived("by-key", "b.csv", 1);
        patiently().until(() -> Files.exists(SITE.resolve("by-key/taken/b.csv")) && !Files.exists(done));

        assertThat(FHIR.patients(number)).hasSize(1);
        assertThat(unfinished).exists();
    }

    @Test
    void aServerWithAnotherHostKeyIsNotTrustedAndTheServiceStaysReady() throws IOException {
        var remote = Files.writeString(SITE.resolve("other-key/night.csv"), HEADER + row(number));
        patiently().until(() -> gateway.log().contains("is not the host-key in the source's file"));

        assertThat(remote).exists();
        assertThat(data("archive/other-key")).doesNotExist();
        assertThat(gateway.http(gateway.request("/q/health/ready")).statusCode())
                .isEqualTo(200);
        assertThat(gateway.log()).doesNotContain(SftpServer.PASSWORD);
    }

    /** Last, since it leaves a backlog. */
    @Test
    @Order(Integer.MAX_VALUE)
    void aKillInTheMiddleOfAFileNeitherLosesNorDoublesARow() throws IOException {
        int rows = 10_000;
        var count = "SELECT COUNT(*) FROM record WHERE origin LIKE 'long.csv:%'";
        Files.writeString(data("inbox/long.csv"), HEADER + row(number).repeat(rows));
        patiently().until(() -> !gateway.journal(count).contains("0"));
        gateway.kill();
        assertThat(Integer.parseInt(gateway.journal(count).get(0))).isLessThan(rows);

        gateway.start();
        patiently().until(() -> !Site.find(data("archive/default"), "long.csv").isEmpty());

        assertThat(gateway.journal(count)).containsExactly("" + rows);
        assertThat(gateway.journal(count.replace("*", "DISTINCT origin"))).containsExactly("" + rows);
    }

    private static Path data(String path) {
        return gateway.dataFolder().resolve(path);
    }

    private static void awaitArchived(String source, String name, int times) {
        patiently().until(() -> Site.find(data("archive/" + source), name).size() == times);
        gateway.awaitDelivery();
    }

    private static HttpResponse<String> upload(String query, String content) {
        return gateway.http(gateway.request("/api/files" + query).POST(ofString(content)));
    }
}
