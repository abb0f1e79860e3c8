package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.FhirHttp;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.List;

/** The server's CapabilityStatement. Most leave much out, so only what one denies counts. */
@Internal
public record Capabilities(JsonNode statement) {
    /** Throws {@link ServerFailure}. */
    public static Capabilities of(FhirHttp http) {
        var statement = FhirReplies.tree(http.get("/metadata"));
        if (!statement.path("resourceType").asText().equals("CapabilityStatement")) {
            throw ServerFailure.of(ServerFailure.Kind.FAULT, "the FHIR server's answer is not a CapabilityStatement");
        }
        return new Capabilities(statement);
    }

    public String fhirVersion() {
        return statement.path("fhirVersion").asText();
    }

    public String software() {
        return (statement.at("/software/name").asText() + " "
                        + statement.at("/software/version").asText())
                .strip();
    }

    public void teach(KnownLimits dialect) {
        List<String> interactions = statement.at("/rest/0/interaction").findValuesAsText("code");
        if (interactions.contains("batch") && !interactions.contains("transaction")) {
            dialect.learn(Limit.TRANSACTIONS, 0);
        }
        if (!resource("Provenance").path("updateCreate").asBoolean(true)) {
            dialect.learn(Limit.CLIENT_IDS, 0);
        }
    }

    private JsonNode resource(String type) {
        return statement
                .at("/rest/0/resource")
                .valueStream()
                .filter(resource -> resource.path("type").asText().equals(type))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }
}
