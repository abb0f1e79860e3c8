package au.bowerbird.ops;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.security.SmallServer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;

/**
 * The one service that the operations tests share, with mappings that they may edit, a webhook and a JSON log. A test
 * leaves no problem behind it.
 */
public final class Site {
    public static final FhirServer FHIR = FhirServer.shared();
    public static final FaultProxy PROXY = new FaultProxy(FHIR.url());
    public static final SmallServer WEBHOOK = SmallServer.plain(request -> SmallServer.json(200, "{}"));
    public static final Path MAPPINGS = copyOfMappings();
    public static final Gateway GATEWAY = new Gateway(PROXY.url())
            .with("BOWERBIRD_MAPPINGS_DIR", MAPPINGS.toString())
            .with("BOWERBIRD_MAX_MESSAGE_SIZE", "1M")
            .with("BOWERBIRD_ALERTS_BACKLOG_AGE", "2s")
            .with("BOWERBIRD_ALERTS_WEBHOOK_URL", WEBHOOK.url() + "/hook?key=SECRETKEY")
            .with("BOWERBIRD_ALERTS_WEBHOOK_DELAY", "0s")
            .with("QUARKUS_LOG_CONSOLE_JSON_ENABLED", "true")
            .start();

    private Site() {}

    public static HttpResponse<String> get(String path) {
        return GATEWAY.http(GATEWAY.request(path));
    }

    /** With the content type that curl sends by default. */
    public static HttpResponse<String> post(String path, String body) {
        return GATEWAY.http(GATEWAY.request(path)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    public static HttpResponse<String> post(String path) {
        return GATEWAY.http(GATEWAY.request(path).POST(HttpRequest.BodyPublishers.noBody()));
    }

    public static JsonNode json(HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return json(response.body());
    }

    public static JsonNode json(String text) {
        try {
            return new ObjectMapper().readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The id of the newest record about this patient. */
    public static long recordOf(String number) {
        return json(get("/api/records?number=" + number)).at("/items/0/id").asLong();
    }

    /** An A08 from the application of that name, at the facility TEST. */
    public static String sentBy(String application, String number, String sex, String... segments) {
        return Adt.message("A08", Adt.pid(number, "Example", sex), String.join("\r", segments))
                .replace("TESTPAS", application);
    }

    public static String sexAtBirth(String code) {
        return "OBX|1|CE|76689-9^Sex assigned at birth^LN||" + code + "||||||F";
    }

    /** Has the FHIR server reject a message about this patient, quoting it, and gives the held record's id. */
    public static long hold(String number, String message) {
        PROXY.inject(
                Integer.MAX_VALUE,
                request -> request.isTransaction() && request.body().contains(number),
                request -> Reply.outcome(422, "will not take " + number));
        GATEWAY.send(message);
        long id = recordOf(number);
        // It is held only once the server has taken another record.
        Gateway.patiently()
                .until(() -> GATEWAY.journal("SELECT record_id FROM waiting").contains(Long.toString(id)));
        GATEWAY.deliver(Adt.update(Adt.newNumber(), "Bystander"));
        PROXY.heal();
        return id;
    }

    /** Of the patient on the FHIR server, in words. */
    public static String sexAtBirthOf(String number) {
        return PatientFact.SEX_AT_BIRTH.of(FHIR.patient(number));
    }

    private static Path copyOfMappings() {
        try {
            var folder = Launcher.newFolder();
            PathUtils.copyDirectory(Path.of("mappings"), folder);
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
