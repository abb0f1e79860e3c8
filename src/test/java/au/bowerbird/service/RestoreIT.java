package au.bowerbird.service;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.person;
import static au.bowerbird.harness.Adt.pronouns;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import au.bowerbird.harness.Postgres;
import au.bowerbird.merge.PatientFact;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Backups, and the log-ins that must outlast them. */
class RestoreIT {
    private static final FhirServer FHIR = FhirServer.shared();
    private static final byte[] PASSWORD = "correct horse\n".getBytes(UTF_8);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRestoredJournalStartsPausedRollsNobodyBackAndUsesNoIdTwice(boolean onPostgres) throws IOException {
        var renamed = newNumber();
        var waiting = newNumber();
        var backup = folder.resolve("site.backup").toString();
        var mappings = Files.createDirectory(folder.resolve("mappings"));
        PathUtils.copyDirectory(Path.of("mappings"), mappings);
        Files.writeString(mappings.resolve("sources/ward.yaml"), "match: {application: WARD}\n");
        try (var lost = gateway(onPostgres)
                        .with("BOWERBIRD_MAPPINGS_DIR", mappings.toString())
                        .start();
                var restored = gateway(onPostgres)
                        .with(
                                "BOWERBIRD_MAPPINGS_DIR",
                                folder.resolve("new-mappings").toString())) {
            lost.deliver(Adt.from("WARD", 1, person(renamed, "Vale^Old", "19800102")));
            assertThat(lost.post("/api/files?name=list.csv", "MRN,Surname,DOB\n" + newNumber() + ",Filed,1980-01-02\n")
                            .statusCode())
                    .isEqualTo(200);
            lost.awaitDelivery();
            lost.act("/api/delivery/pause");
            lost.send(
                    Adt.from("WARD", 2, person(renamed, "Vale^Old", "19800102"), pronouns("he/him")),
                    Adt.from("WARD", 2, person(waiting, "Waited^Wil", "19800102")));
            assertThat(lost.run("backup", backup).exitCode()).isZero();
            lost.act("/api/delivery/resume");
            lost.deliver(Adt.from("WARD", 3, person(renamed, "Vale^New", "19800102"), pronouns("she/her")));
            long lastLost = lost.read("/api/records").at("/items/0/id").asLong();
            lost.kill();

            var result = restored.run("restore", backup);
            assertThat(result.out()).as(result.err()).contains("Delivery is paused");
            assertThat(restored.run("restore", backup).exitCode())
                    .as("over a journal")
                    .isEqualTo(2);
            restored.start();
            assertThat(restored.get("/").body()).contains("restored from a backup");
            assertThat(restored.count("pending")).isEqualTo(2);
            assertThat(restored.read("/api/files").findValuesAsText("name")).containsExactly("list.csv");
            assertThat(restored.read("/api/records?name=waited")
                            .at("/items/0/source")
                            .asText())
                    .isEqualTo("ward");

            restored.act("/api/delivery/resume");
            restored.deliver(Adt.from("WARD", 4, person(waiting, "Waited^Wil", "19800102")));
            assertThat(FHIR.patient(renamed).getNameFirstRep().getGivenAsSingleString())
                    .isEqualTo("New");
            assertThat(PatientFact.PRONOUNS.of(FHIR.patient(renamed))).startsWith("she");
            assertThat(restored.read("/api/records?status=held").findValuesAsText("reason"))
                    .containsExactly("restored");
            assertThat(restored.read("/api/records").at("/items/0/id").asLong()).isGreaterThan(lastLost);
        }
    }

    @Test
    void theKeyAndPasswordFilesOfASourceComeBackAndOnlyTheirOwnerMayReadThem() throws IOException {
        var backup = folder.resolve("site.backup").toString();
        var mappings = Files.createDirectory(folder.resolve("mappings"));
        var secrets = Files.createDirectory(folder.resolve("secrets"));
        var key = Files.writeString(mappings.resolve("key"), "a private key");
        var password = Files.writeString(secrets.resolve("password"), "its passphrase");
        PathUtils.copyDirectory(Path.of("mappings"), mappings);
        try (var lost = gateway(false).with("BOWERBIRD_MAPPINGS_DIR", mappings.toString());
                var restored = gateway(false).with("BOWERBIRD_MAPPINGS_DIR", mappings.toString())) {
            lost.start().stop();
            var source = Files.writeString(
                    mappings.resolve("sources/lab.yaml"),
                    "files: {sftp: {host: localhost, user: lab, host-key: ssh-ed25519 AAAAC3, key-file: %s, password-file: %s}}"
                            .formatted(key, password));
            assertThat(lost.run("backup", backup).err()).isEmpty();
            Files.writeString(source, "files: [");
            assertThat(lost.run("backup", backup + 2).err()).contains("lacks any SFTP key", "lab.yaml");
            PathUtils.deleteDirectory(secrets);
            PathUtils.deleteDirectory(mappings);

            assertThat(restored.run("restore", backup).exitCode()).isZero();

            assertThat(key).hasContent("a private key");
            assertThat(password).hasContent("its passphrase");
            for (var secret : List.of(key, password)) {
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(secret)))
                        .isEqualTo("rw-------");
            }

            PathUtils.deleteDirectory(secrets);
            Files.writeString(secrets, "a file where the folder was");
            var blocked = restored.run("restore", backup, "--replace");
            assertThat(blocked.exitCode()).isZero();
            assertThat(blocked.out() + blocked.err()).contains(password + " cannot be written", "Restored the journal");
        }
    }

    @Test
    void resendingAfterARestoreEndsWhereTheServerWas() {
        var number = newNumber();
        var pid = person(number, "Resent^Ro", "19800102");
        var backup = folder.resolve("site.backup").toString();
        String[] later = {
            Adt.from("PAS", 2, pid + "|".repeat(21) + "20250101|Y", pronouns("he/him")),
            Adt.from("ED", 3, pid, pronouns("they/them"))
        };
        try (var site = gateway(false).start()) {
            site.deliver(Adt.from("PAS", 1, pid, pronouns("she/her")));
            site.run("backup", backup);
            site.deliver(later);
            site.act("/api/patients/" + FHIR.patient(number).getIdPart() + "/decide?fact=death&value=alive");
            site.awaitDelivery();
            site.stop();

            assertThat(site.run("restore", backup, "--replace").out()).contains("journal.db.before-restore");
            site.start().send(later);
            site.act("/api/delivery/resume");
            site.awaitDelivery();

            assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("they");
            assertThat(PatientFact.DECEASED.of(FHIR.patient(number))).isEqualTo("false");
            assertThat(site.read("/api/conflicts").findValuesAsText("fact")).containsExactly("death");
            assertThat(site.act("/api/patients/" + FHIR.patient(number).getIdPart() + "/erase?confirm=" + number)
                            .get("files")
                            .toString())
                    .contains("journal.db.before-restore");
        }
    }

    @Test
    void logInsComeBackWithABackupThatIsCopiedIntoPlaceAndNeverGoUnnoticed() throws IOException {
        try (var lost = gateway(false);
                var restored = gateway(false)) {
            Launcher.run(
                    Map.of("BOWERBIRD_DATA_DIR", lost.dataFolder().toString()),
                    PASSWORD,
                    "user",
                    "ann",
                    "--role",
                    "operator");
            lost.start();
            assertThat(lost.run(
                                    "backup",
                                    Files.createDirectories(restored.dataFolder())
                                            .resolve("journal.db")
                                            .toString())
                            .exitCode())
                    .isZero();
            lost.kill();

            assertThat(restored.start().get("/api/status").statusCode()).isEqualTo(401);
            assertThat(restored.log()).contains("restored from a backup");
            restored.stop();
            Files.delete(restored.dataFolder().resolve("users"));
            var refused = restored.run("serve");
            assertThat(refused.exitCode()).isEqualTo(2);
            assertThat(refused.err()).hasLineCount(1).contains("has run with log-ins", "BOWERBIRD_HTTP_WITHOUT_LOGINS");
            assertThat(restored.with("BOWERBIRD_HTTP_WITHOUT_LOGINS", "true")
                            .start()
                            .status()
                            .at("/delivery/paused")
                            .asBoolean())
                    .isTrue();
        }
    }

    @Test
    void aCommandFindsTheDataFolderOfItsUnitOrOfItsRunningServiceOrSaysThatItCannot() throws IOException {
        var home = Files.createDirectories(folder.resolve("opt/bowerbird"));
        Files.copy(Path.of("bowerbird"), home.resolve("bowerbird"), StandardCopyOption.COPY_ATTRIBUTES);
        for (var part : Map.of("app", "target/quarkus-app", "mappings", "mappings", "routes", "routes")
                .entrySet()) {
            Files.createSymbolicLink(
                    home.resolve(part.getKey()), Path.of(part.getValue()).toAbsolutePath());
        }
        var units = Files.createDirectory(folder.resolve("units"));
        Function<String, Launcher.Result> addUser = name -> Launcher.run(
                home, Map.of("SYSTEMD_UNIT_PATH", units.toString()), PASSWORD, "user", name, "--role", "viewer");
        assertThat(addUser.apply("lost").out()).contains("No service has yet run with the data folder");

        var unit = Files.readString(Path.of("deploy/bowerbird.service"))
                .replace("/opt/", folder + "/opt/")
                .replace("/var/lib/", folder + "/lib/");
        Files.writeString(units.resolve("bowerbird.service"), unit);
        assertThat(addUser.apply("ann").exitCode()).isZero();
        assertThat(folder.resolve("lib/bowerbird/users")).content().startsWith("ann:");

        Files.writeString(
                Files.createDirectory(units.resolve("bowerbird.service.d")).resolve("site.conf"),
                "[Service]\nEnvironmentFile=" + folder + "/missing\n");
        assertThat(addUser.apply("bob").err()).contains("cannot be read", "BOWERBIRD_DATA_DIR");

        // Quarkus would make these in the temporary folder, where another account's stand in the way.
        var temporary = Files.createDirectory(folder.resolve("tmp"));
        Files.writeString(temporary.resolve("vertx-cache"), "");
        try (var running = gateway(false)
                .installedAt(home)
                .with("JAVA_OPTS", "-Xmx768m -Djava.io.tmpdir=" + temporary)
                .start()) {
            assertThat(running.get("/static/console.css").statusCode()).isEqualTo(200);
            assertThat(addUser.apply("cat").exitCode()).isZero();
            assertThat(running.dataFolder().resolve("users")).content().startsWith("cat:");
        }
    }

    @Test
    void whatIsNoBackupIsRefusedByName() throws IOException {
        var file = Files.writeString(folder.resolve("notes.txt"), "SQLite format 3");
        var result = gateway(false).run("restore", file.toString());
        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).hasLineCount(1).contains("notes.txt");
    }

    private static Gateway gateway(boolean onPostgres) {
        var gateway = new Gateway(FHIR.url());
        return onPostgres ? gateway.with("BOWERBIRD_DATABASE_URL", Postgres.newDatabase()) : gateway;
    }
}
