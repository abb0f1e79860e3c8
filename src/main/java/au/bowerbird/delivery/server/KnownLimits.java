package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.queue.ServerLimits;
import java.util.Map;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The limits that the settings give and the server has announced. */
@Internal
public final class KnownLimits {
    private static final Logger LOG = Logger.getLogger(KnownLimits.class);

    private final Limits configured;
    private volatile Limits limits;
    private @Nullable ServerLimits journal;

    KnownLimits(Limits configured) {
        this.configured = configured;
        this.limits = configured;
    }

    public Limits limits() {
        return limits;
    }

    /** Takes up what any node has learnt, drops what has lapsed, and from now on keeps what it learns there. */
    public synchronized void follow(ServerLimits kept) {
        Map<String, Integer> stored = kept.read();
        var all = configured;
        for (var limit : Limit.values()) {
            all = all.atMost(limit, stored.getOrDefault(limit.name(), limit.usual));
        }
        limits = all;
        journal = kept;
    }

    public synchronized void learn(Limit limit, int value) {
        if (value < limits.of(limit)) {
            limits = limits.atMost(limit, value);
            LOG.infof("Adapted to the FHIR server. %s", limit.inWords(value));
            if (journal != null) {
                journal.keep(limit.name(), value);
            }
        }
    }
}
