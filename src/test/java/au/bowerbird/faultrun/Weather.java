package au.bowerbird.faultrun;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Behaviour;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;

/** Makes some transactions fail, in each known way in turn, and pages or fails some searches. */
final class Weather implements Behaviour {
    private record Fault(String name, Behaviour behaviour) {}

    private final FaultProxy proxy;
    private final Random random;
    private final List<Fault> faults;
    private final Map<String, Integer> injected = new TreeMap<>();
    private final int rarity;
    private int next;

    /** @param rarity 1 fails about one transaction in seven, and 3 a third as many */
    Weather(FaultProxy proxy, long seed, Duration timeout, int rarity) {
        this.rarity = rarity;
        this.proxy = proxy;
        this.random = new Random(seed);
        faults = new ArrayList<>(List.of(
                new Fault("answer lost", request -> afterCommit(request, Reply.NONE)),
                new Fault("504 after commit", request -> afterCommit(request, Reply.html(504))),
                new Fault("request lost", request -> Reply.NONE),
                new Fault("connection refused", request -> outage()),
                new Fault("time-out, late commit", request -> {
                    Thread.sleep(timeout.toMillis() + 300);
                    return proxy.forward(request);
                }),
                new Fault("429", request -> Reply.throttled(1)),
                new Fault("HTML 200", request -> Reply.html(200))));
        for (int status : List.of(401, 409, 412, 500, 503)) {
            faults.add(new Fault(Integer.toString(status), request -> Reply.outcome(status, "injected")));
        }
        for (int status : List.of(400, 422)) {
            // Only for several records at once: to refuse one alone would rightly hold it.
            faults.add(new Fault(
                    Integer.toString(status),
                    request -> StringUtils.countMatches(request.body(), "\"resourceType\":\"Provenance\"") > 1
                            ? Reply.outcome(status, "injected")
                            : proxy.forward(request)));
        }
        Collections.shuffle(faults, random);
    }

    @Override
    public Reply answer(Request request) throws IOException, InterruptedException {
        return choose(request).answer(request);
    }

    synchronized Map<String, Integer> injected() {
        return new TreeMap<>(injected);
    }

    private synchronized Behaviour choose(Request request) {
        int dice = random.nextInt(100 * rarity);
        Fault fault = null;
        if (request.isTransaction() && dice < 15) {
            fault = faults.get(next++ % faults.size());
        } else if (request.path().endsWith("_search") && dice < 20 / rarity) {
            fault = dice < 2
                    ? new Fault("search 502", search -> Reply.html(502))
                    : new Fault("search paged", search -> proxy.inPages(search, 5));
        }
        if (fault == null) {
            return proxy::forward;
        }
        injected.merge(fault.name(), 1, Integer::sum);
        return fault.behaviour();
    }

    private Reply afterCommit(Request request, Reply reply) throws IOException, InterruptedException {
        proxy.forward(request);
        return reply;
    }

    private Reply outage() throws InterruptedException {
        proxy.refuseConnections();
        Thread.sleep(1000);
        proxy.listen();
        return Reply.NONE;
    }
}
