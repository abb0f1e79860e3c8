package au.bowerbird.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.api.ServerValidationModeEnum;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/**
 * The real HAPI FHIR server from dev/, started once for the whole test run, so tests must not share record numbers. To
 * save its start while developing, run dev/fhir-server/run yourself and set FHIR_SERVER_URL.
 */
public final class FhirServer {
    private static FhirServer shared;

    private final String url;
    private final IGenericClient client;

    private FhirServer(String url) {
        this.url = url;
        var context = FhirContext.forR4();
        context.getRestfulClientFactory().setSocketTimeout(120_000);
        // Its first look at the metadata can outlast a service's time-out.
        context.getRestfulClientFactory().setServerValidationMode(ServerValidationModeEnum.NEVER);
        client = context.newRestfulGenericClient(url);
    }

    public static synchronized FhirServer shared() {
        if (shared == null) {
            var running = System.getenv("FHIR_SERVER_URL");
            shared = new FhirServer(
                    running == null
                            ? start(new ProcessBuilder("dev/fhir-server/run", "0"), "target/fhir-server.log")
                            : running);
        }
        return shared;
    }

    /** A second HAPI, which lets no client choose an id. */
    public static FhirServer withoutClientIds() {
        var command = new ProcessBuilder("dev/fhir-server/run", "0");
        command.environment().put("FHIR_SERVER_NO_CLIENT_IDS", "true");
        return new FhirServer(start(command, "target/fhir-server-no-client-ids.log"));
    }

    /** Medplum's router, on its store in memory. */
    public static FhirServer medplum(boolean withTransactions) {
        Tools.require("npm");
        var command = new ProcessBuilder("dev/medplum/run", "0", withTransactions ? "transactions" : "batches");
        return new FhirServer(start(command, "target/medplum.log"));
    }

    /** The server stops by itself when this JVM does. */
    private static String start(ProcessBuilder command, String log) {
        try {
            var process = command.redirectError(new File(log)).start();
            return process.inputReader(UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("ready "))
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("no FHIR server: see " + log))
                    .substring("ready ".length());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String url() {
        return url;
    }

    /** For acting as another writer. */
    public IGenericClient client() {
        return client;
    }

    /** Every page of a query such as {@code Observation?patient=1}, with any included resources. */
    public List<Resource> search(String query) {
        var found = new ArrayList<Resource>();
        for (var next = url + "/" + query.replace("|", "%7C"); next != null; ) {
            var page =
                    client.loadPage().byUrl(next).andReturnBundle(Bundle.class).execute();
            page.getEntry().forEach(entry -> found.add(entry.getResource()));
            next = page.getLink("next") == null ? null : page.getLink("next").getUrl();
        }
        return found;
    }

    public <T extends Resource> List<T> search(Class<T> type, String parameters) {
        return search(type.getSimpleName() + "?" + parameters).stream()
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    /** The patients with this identifier, in any system. */
    public List<Patient> patients(String number) {
        var escaped = number.replaceAll("[\\\\,|$]", "\\\\$0");
        return search(
                Patient.class, "identifier=" + URLEncoder.encode(escaped, UTF_8).replace("+", "%20"));
    }

    /** Fails unless there is exactly one. */
    public Patient patient(String number) {
        var patients = patients(number);
        assertThat(patients).as("patients numbered " + number).hasSize(1);
        return patients.get(0);
    }
}
