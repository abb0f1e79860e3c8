package au.bowerbird.delivery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.Needs;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Comparators;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** How this node is getting on with the FHIR server, and so how fast its workers may go. */
@Internal
public final class ServerHealth {
    private static final Logger LOG = Logger.getLogger(ServerHealth.class);
    private static final Duration PROBE_WHEN_IDLE_FOR = Duration.ofSeconds(10);
    /** This many records failing alone, with no write between, look like a fault of the server's. */
    public static final int RECORDS_THAT_SHOW_TROUBLE = 3;
    /**
     * After this many failed tries with no write between them, every record but a live message waits for the longest
     * back-off after each failure.
     */
    private static final int TRIES_AT_FULL_SPEED = 1000;

    private static final int MOST_REMEMBERED = 10_000;

    private final Backoff backoff;
    private final Needs needs;
    private final Clock clock;
    private final Set<Long> failedAlone = new HashSet<>();
    /** They had failed alone when the server took another's write, so they say nothing of the server. */
    private final Set<Long> knownBad = Collections.newSetFromMap(CacheBuilder.newBuilder()
            .maximumSize(MOST_REMEMBERED)
            .<Long, Boolean>build()
            .asMap());

    private int outages;
    private int failedTries;
    private Instant notBefore = Instant.EPOCH;
    private Instant lastTried = Instant.EPOCH;
    private Instant lastFailedTry = Instant.EPOCH;
    private @Nullable String everyRecordsFailure;
    private Delivery.@Nullable Trouble trouble;

    ServerHealth(Backoff backoff, Needs needs, Clock clock) {
        this.needs = needs;
        this.backoff = backoff;
        this.clock = clock;
    }

    synchronized Optional<Delivery.Trouble> trouble() {
        return Optional.ofNullable(trouble);
    }

    /** After an outage, one batch finds out whether it is over. */
    synchronized boolean allowsABatch(int inHand) {
        return !clock.instant().isBefore(notBefore) && (outages == 0 || inHand == 0);
    }

    synchronized boolean allowsOnlyLiveOnes() {
        return failedTries > TRIES_AT_FULL_SPEED && clock.instant().isBefore(lastFailedTry.plus(backoff.longest()));
    }

    /** A record has failed alone, and the server has taken nothing since. */
    synchronized boolean isRefusingEveryone() {
        return !failedAlone.isEmpty();
    }

    synchronized boolean isDueAProbe() {
        return clock.instant().isAfter(lastTried.plus(PROBE_WHEN_IDLE_FOR));
    }

    synchronized void tries() {
        lastTried = clock.instant();
    }

    synchronized void hurry() {
        notBefore = Instant.EPOCH;
        failedTries = 0;
    }

    /** Returns when to try again. Workers that fail together count once. */
    synchronized Instant isOut(String cause, Duration retryAfter) {
        var now = clock.instant();
        outages += now.isBefore(notBefore) ? 0 : 1;
        notBefore =
                Comparators.max(notBefore, now.plus(Comparators.max(backoff.after(Math.max(1, outages)), retryAfter)));
        report(cause);
        return notBefore;
    }

    synchronized void answers() {
        outages = 0;
        report(needs.problem().orElse(everyRecordsFailure));
    }

    synchronized void tookAWrite() {
        failedTries = 0;
        knownBad.addAll(failedAlone);
        failedAlone.clear();
        everyRecordsFailure = null;
        answers();
    }

    /** @param alone the record, if the try had only one */
    synchronized void failedATry(boolean isLive, Optional<Long> alone, String cause) {
        failedTries++;
        lastFailedTry = isLive ? lastFailedTry : clock.instant();
        alone.filter(id -> failedAlone.size() < MOST_REMEMBERED && !knownBad.contains(id))
                .ifPresent(failedAlone::add);
        if (failedAlone.size() >= RECORDS_THAT_SHOW_TROUBLE && everyRecordsFailure == null) {
            everyRecordsFailure = "several records are failing, and none is being written: " + cause
                    + ". A pending record's page has the server's own words";
        }
        answers();
    }

    private void report(@Nullable String cause) {
        var before = trouble;
        if (cause == null && before != null) {
            LOG.info("Delivery is working again");
        } else if (cause != null && (before == null || !before.cause().equals(cause))) {
            LOG.warnf("Delivery is waiting, and will try again: %s", cause);
        }
        trouble = cause == null ? null : new Delivery.Trouble(cause, before == null ? clock.instant() : before.since());
    }
}
