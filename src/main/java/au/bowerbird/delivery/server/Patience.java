package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.FhirHttp;
import com.google.common.collect.Comparators;
import com.google.common.collect.EvictingQueue;
import com.google.common.math.LongMath;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.apache.http.HttpEntityEnclosingRequest;
import org.apache.http.HttpRequest;
import org.apache.http.HttpResponse;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.protocol.HttpContext;

/**
 * Gives up on a batch before the time-out, once the server's recent pace cannot explain its silence. Otherwise a record
 * that is never answered would cost the others in its batch a whole time-out each time that the batch is split.
 */
@Internal
public final class Patience {
    private static final int TIMES_ITS_LIKE = 3;
    private static final int TIMES_A_QUARTER = 5;
    private static final int ANSWERS_REMEMBERED = 9;
    /**
     * Until the server has answered a write, we assume that it is slow, so that a full batch gets the whole time-out.
     */
    private static final Duration ASSUMED_FOR_A_BYTE = Duration.ofNanos(400_000);
    /** Enough answers to move a median. */
    private static final int TIME_OUTS_TO_LEARN = 5;

    private static final String SENT_AT = "bowerbird.sentAt";
    /** camel-fhir passes nothing from an exchange to the HTTP client: see {@link CallsOnTheWorker}. */
    private static final ThreadLocal<Boolean> APPLIES = ThreadLocal.withInitial(() -> false);

    /**
     * Requests that take about as long.
     *
     * @param size each is four times the one before
     */
    private record Kind(boolean isWrite, int size) {
        static Kind of(HttpRequest request) {
            return request instanceof HttpEntityEnclosingRequest post && post.getEntity() != null
                    ? new Kind(
                            !FhirHttp.isSearch(request),
                            LongMath.log2(Math.max(1, post.getEntity().getContentLength()), RoundingMode.DOWN) / 2)
                    : new Kind(false, 0);
        }

        Kind quarter() {
            return new Kind(isWrite, size - 1);
        }
    }

    private final Duration least;
    private final Duration timeout;
    private final InstantSource clock;
    private final Map<Kind, Queue<Duration>> answers = new HashMap<>();
    private Instant learningUntil = Instant.MIN;
    private Instant silentUntil = Instant.MIN;

    public Patience(Duration least, Duration timeout, InstantSource clock) {
        this.least = least;
        this.timeout = timeout;
        this.clock = clock;
    }

    /** Gives up early on these requests. Any other has the whole time-out. */
    public static void applyTo(Runnable requests) {
        APPLIES.set(true);
        try {
            requests.run();
        } finally {
            APPLIES.remove();
        }
    }

    public void limit(HttpRequest request, HttpContext context) {
        context.setAttribute(SENT_AT, System.nanoTime());
        if (APPLIES.get()) {
            var client = HttpClientContext.adapt(context);
            client.setRequestConfig(RequestConfig.copy(client.getRequestConfig())
                    .setSocketTimeout((int) with(request).toMillis())
                    .build());
        }
    }

    public void noteAnswer(HttpResponse response, HttpContext context) {
        if (context.getAttribute(SENT_AT) instanceof Long sentAt) {
            learn(HttpClientContext.adapt(context).getRequest(), Duration.ofNanos(System.nanoTime() - sentAt));
        }
    }

    synchronized void learn(HttpRequest request, Duration took) {
        answers.computeIfAbsent(Kind.of(request), kind -> EvictingQueue.create(ANSWERS_REMEMBERED))
                .add(took);
    }

    /** A write went through unanswered. We may have given up too soon, so writes get the whole time-out for a while. */
    public synchronized void startOver() {
        learningUntil = clock.instant().plus(timeout.multipliedBy(TIME_OUTS_TO_LEARN));
    }

    /** A write went unanswered for longer than its size explains. For one time-out, no size is assumed to be slow. */
    public synchronized void noteSilence() {
        silentUntil = clock.instant().plus(timeout);
    }

    /** The quarters count too, since a size that is always given up on is never answered. */
    synchronized Duration with(HttpRequest request) {
        var kind = Kind.of(request);
        if (kind.isWrite() && clock.instant().isBefore(learningUntil)) {
            return timeout;
        }
        var explained = List.of(
                least,
                paceOf(kind).multipliedBy(TIMES_ITS_LIKE),
                medianOf(kind.quarter()).multipliedBy(TIMES_A_QUARTER));
        return Comparators.min(timeout, Collections.max(explained));
    }

    /** A write that is given up on too soon races its own next try, so one of a new size is expected to be slow. */
    private Duration paceOf(Kind kind) {
        if (answers.containsKey(kind) || !kind.isWrite() || clock.instant().isBefore(silentUntil)) {
            return medianOf(kind);
        }
        return kind.size() == 0 ? ASSUMED_FOR_A_BYTE : paceOf(kind.quarter()).multipliedBy(4);
    }

    /** The lower median, which a cold start does not move once there is a second answer. */
    private Duration medianOf(Kind kind) {
        var times = answers.get(kind);
        return times == null ? Duration.ZERO : times.stream().sorted().toList().get((times.size() - 1) / 2);
    }
}
