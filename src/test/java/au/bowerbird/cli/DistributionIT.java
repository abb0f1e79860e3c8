package au.bowerbird.cli;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Observation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The package, unpacked outside the checkout and run from another folder. */
class DistributionIT {
    @Test
    void theUnpackedPackageDoesTheMainJob(@TempDir Path folder) throws Exception {
        Path archive;
        try (Stream<Path> built = Files.list(Path.of("target"))) {
            archive = built.filter(file -> file.toString().endsWith(".tar.gz"))
                    .findFirst()
                    .orElseThrow();
        }
        Path unpacked = Files.createDirectory(folder.resolve("with a space"));
        assertThat(new ProcessBuilder("tar", "-xzf", archive.toString(), "-C", unpacked.toString())
                        .inheritIO()
                        .start()
                        .waitFor())
                .isZero();
        Path home = unpacked.resolve(archive.getFileName().toString().replace(".tar.gz", ""));
        String sample = Files.readString(home.resolve("samples/02-trans-patient.hl7"));
        String message = Files.writeString(
                        folder.resolve("message.hl7"), sample.replaceFirst("100002[^|]*", "PACKAGED^^^WATTLE^MR"))
                .toString();
        FhirServer server = FhirServer.shared();

        try (Gateway gateway = new Gateway(server.url()).installedAt(home).start()) {
            assertThat(gateway.run("convert", message).out()).contains("au-core-sexassignedatbirth");
            assertThat(gateway.run("send", "127.0.0.1:" + gateway.mllpPort(), message)
                            .out())
                    .contains("MSA|AA|PAS0002");
            gateway.awaitDelivery();
        }

        assertThat(server.search(Observation.class, "patient.identifier=PACKAGED&code=76689-9"))
                .extracting(observation -> observation
                        .getValueCodeableConcept()
                        .getCodingFirstRep()
                        .getCode())
                .containsExactly("248152002");
        assertThat(Stream.of("LICENSE", "NOTICE", "deploy/bowerbird.service", "docs/install.md")
                        .map(home::resolve))
                .allMatch(Files::exists);
    }
}
