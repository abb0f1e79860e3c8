package au.bowerbird.servers;

import au.bowerbird.harness.FaultProxy.Behaviour;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.util.HashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.lang3.StringUtils;

/** Runs each entry of a bundle alone, fails some, and answers 200 all the same. */
final class EntryByEntry implements Behaviour {
    private static final int FAILURES = 5;

    private final Behaviour server;
    private final int failEvery;
    private final AtomicInteger seen = new AtomicInteger();

    EntryByEntry(Behaviour server, int failEvery) {
        this.server = server;
        this.failEvery = failEvery;
    }

    @Override
    public Reply answer(Request request) throws IOException, InterruptedException {
        if (!request.isTransaction()) {
            return server.answer(request);
        }
        var created = new HashMap<String, String>();
        var bundle = JsonNodeFactory.instance.objectNode().put("resourceType", "Bundle");
        var responses = bundle.put("type", "transaction-response").putArray("entry");
        for (var entry : Wire.entriesOf(request)) {
            var text = StringUtils.replaceEach(
                    entry.toString(),
                    created.keySet().toArray(String[]::new),
                    created.values().toArray(String[]::new));
            int count = seen.incrementAndGet();
            var reply = count < FAILURES * failEvery && count % failEvery == 2
                    ? Reply.outcome(500, "deadlock")
                    : server.answer(request.with(
                            "{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[" + text + "]}"));
            var answer = Wire.json(reply.body());
            if (reply.status() == 200) {
                responses.add(answer.at("/entry/0"));
                var location = answer.at("/entry/0/response/location").asText();
                if (entry.path("fullUrl").asText().startsWith("urn:")) {
                    created.put(entry.path("fullUrl").asText(), StringUtils.substringBefore(location, "/_history"));
                }
            } else {
                responses
                        .addObject()
                        .putObject("response")
                        .put("status", Integer.toString(reply.status()))
                        .set("outcome", answer);
            }
        }
        return Reply.fhir(200, bundle.toString());
    }
}
