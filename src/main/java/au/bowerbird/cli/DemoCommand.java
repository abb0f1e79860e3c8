package au.bowerbird.cli;

import au.bowerbird.hl7.mapping.Products;
import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
        name = "demo",
        header = "Shows the samples arriving on a real FHIR server.",
        description = "Starts a HAPI FHIR server and the service, feeds in samples/, prints what arrived, and stays up"
                + " until Ctrl-C. Nothing is kept.")
final class DemoCommand implements Callable<Integer> {
    private static final String HOST = "127.0.0.1";
    private static final int USUAL_FHIR_PORT = 8090;
    private static final int SECONDS_TO_DELIVER = 300;

    @Override
    public Integer call() throws IOException, InterruptedException {
        var settings = Settings.loadUnchecked();
        var home = settings.home();
        var fhirServer = home.resolve("dev/fhir-server/run");
        if (!Files.exists(fhirServer)) {
            throw new SetupException("the demo runs only in a checkout, since it builds its FHIR server from dev/.");
        }
        var processes = new DemoProcesses();
        var data = processes.folder().resolve("data");

        System.out.println("Starting a HAPI FHIR server and Bowerbird. The server is downloaded the first time.");
        var fhirPort = freePort(USUAL_FHIR_PORT);
        var fhir = "http://" + HOST + ":" + fhirPort + "/fhir";
        var server = processes.start("fhir-server", Map.of(), fhirServer.toString(), fhirPort);
        var mllpPort = freePort(settings.get(Setting.MLLP_PORT));
        var httpPort = freePort(settings.get(Setting.HTTP_PORT));
        var service = "http://" + HOST + ":" + httpPort;
        var environment = Map.of(
                "JAVA_OPTS",
                "-XX:TieredStopAtLevel=1",
                Setting.FHIR_URL.variable(),
                fhir,
                Setting.MAX_BACKOFF.variable(),
                "1s",
                Setting.MLLP_PORT.variable(),
                mllpPort,
                Setting.HTTP_PORT.variable(),
                httpPort,
                Setting.RESOURCE_TYPES.variable(),
                String.join(",", Products.onRequest()));
        processes
                .start("service", environment, install(home, processes.folder()).toString(), "serve")
                .awaitWords("Bowerbird is ready");

        System.out.println(
                "\nBowerbird is up. It acknowledges the samples now, and delivers them when the server is up too:");
        sendMessages(home.resolve("samples"), Integer.parseInt(mllpPort));
        sendMessages(home.resolve("dev/demo"), Integer.parseInt(mllpPort));
        dropTables(home.resolve("samples"), data.resolve("inbox"));
        System.out.println("\nWaiting for the FHIR server.");
        server.awaitWords("ready http");
        System.out.println("It is up. Delivering.");
        var status = awaitDelivery(service, data.resolve("inbox"));

        System.out.printf(
                "%n%s records delivered, %s refused, %s held. The FHIR server now has:%n%n%s%n",
                status.path("delivered"),
                status.path("refused"),
                status.path("held"),
                DemoTable.of(
                        fhir,
                        get(fhir + "/Patient?_count=200"),
                        get(fhir + "/Observation?_count=200&status=final&code=76689-9")));
        tellStory(service);
        System.out.printf(
                """

                  Console        %2$s
                  Observations   %1$s/Observation?code=76689-9
                  Status         %2$s/api/status
                  Health         %2$s/q/health
                  Send your own  ./bowerbird send %3$s:%4$s FILE
                  Logs and data  %5$s

                Press Ctrl-C to stop.
                """,
                fhir, service, HOST, mllpPort, processes.folder());
        processes.await();
        return 0;
    }

    /** Gives the launcher of a copy that lacks the checkout's application.properties, and with it any TLS or OIDC. */
    private static Path install(Path checkout, Path folder) throws IOException {
        Files.createSymbolicLink(folder.resolve("app"), checkout.resolve("target/quarkus-app"));
        for (var name : List.of("routes", "mappings")) {
            Files.createSymbolicLink(folder.resolve(name), checkout.resolve(name));
        }
        return Files.copy(
                checkout.resolve("bowerbird"), folder.resolve("bowerbird"), StandardCopyOption.COPY_ATTRIBUTES);
    }

    /** The outcomes come from the service, so that the demo cannot claim what did not happen. */
    private static void tellStory(String service) throws IOException {
        var patient = "/patients/"
                + get(service + "/api/patients?q=100006").at("/patients/0/id").asText();
        var pronouns = get(service + "/api" + patient)
                .path("facts")
                .valueStream()
                .filter(fact -> fact.path("fact").asText().equals("pronouns"))
                .findFirst()
                .orElseThrow();
        var held = get(service + "/api/records?status=held").at("/items/0");
        System.out.printf(
                """

                A stale feed. Jo Marsh told the front desk that their pronouns are they/them. The emergency department's
                system has since sent she/her again.
                  The pronouns now   %s
                  Why                %s
                  The patient page   %s

                A result for the wrong person. The laboratory sent Dale Brook's potassium under Erin Walsh's number.
                  It is held         %s
                  Compare the two    %s
                """,
                pronouns.at("/values/0").asText(),
                pronouns.path("why").asText(),
                service + patient,
                held.at("/cause/text").asText(),
                service + "/records/" + held.path("id").asText());
    }

    private static void sendMessages(Path samples, int port) throws IOException {
        for (var file : files(samples, ".hl7")) {
            var answers = new ArrayList<String>();
            var client = MllpClient.connect(HOST, port, Duration.ofMinutes(1));
            try (var sender = new Sender(client, ack -> ack.msa()
                    .ifPresent(msa -> answers.add((msa.code(1) + " " + msa.text(3)).strip())))) {
                sender.send(file);
            }
            System.out.printf("  %-44s %s%n", file.getFileName(), String.join(", ", answers));
        }
    }

    private static void dropTables(Path samples, Path inbox) throws IOException {
        for (var file : files(samples, ".csv")) {
            Files.copy(file, inbox.resolve(file.getFileName()));
            System.out.printf("  %-44s dropped in the inbox%n", file.getFileName());
        }
    }

    private static JsonNode awaitDelivery(String service, Path inbox) throws IOException, InterruptedException {
        for (int seconds = 0; ; seconds++) {
            boolean taken = files(inbox, ".csv").isEmpty()
                    && files(inbox.resolveSibling("taking/default"), "").isEmpty();
            var status = get(service + "/api/status");
            if (taken && status.path("pending").asLong() == 0) {
                return status;
            } else if (seconds == SECONDS_TO_DELIVER) {
                throw new SetupException("the samples were not delivered in time: " + status);
            }
            Thread.sleep(1000);
        }
    }

    private static List<Path> files(Path folder, String ending) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (var files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(ending))
                    .sorted()
                    .toList();
        }
    }

    private static JsonNode get(String url) throws IOException {
        var connection = URI.create(url).toURL().openConnection();
        connection.setRequestProperty("Accept", "application/json");
        try (var body = connection.getInputStream()) {
            return new ObjectMapper().readTree(body);
        }
    }

    /** The usual port, or any free one if that is taken. */
    private static String freePort(int usual) throws IOException {
        try (var socket = new ServerSocket(usual, 1, InetAddresses.forString(HOST))) {
            return Integer.toString(socket.getLocalPort());
        } catch (IOException taken) {
            if (usual == 0) {
                throw taken;
            }
            return freePort(0);
        }
    }
}
