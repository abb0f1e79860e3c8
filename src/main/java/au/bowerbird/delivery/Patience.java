package au.bowerbird.delivery;

import com.google.common.collect.Comparators;
import com.google.common.collect.EvictingQueue;
import java.time.Duration;
import java.util.Collections;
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
final class Patience {
    private static final int TIMES_AS_LONG = 3;
    private static final int ANSWERS_REMEMBERED = 9;
    /** Until the server has answered: that of a slow one. */
    private static final Answer ASSUMED = new Answer(1000, 100);

    private static final String SENT_AT = "bowerbird.sentAt";
    /** camel-fhir passes nothing from an exchange to the HTTP client, but calls it on the worker's thread. */
    private static final ThreadLocal<Boolean> APPLIES = ThreadLocal.withInitial(() -> false);

    private record Answer(long requestBytes, long millis) {
        /** At most, since some of the time would not grow with the request. */
        long millisFor(long bytes) {
            return millis * Math.max(bytes, requestBytes) / requestBytes;
        }
    }

    private final Duration least;
    private final Duration timeout;
    private final Queue<Answer> ofWrites = EvictingQueue.create(ANSWERS_REMEMBERED);
    private final Queue<Answer> ofReads = EvictingQueue.create(ANSWERS_REMEMBERED);

    Patience(Duration least, Duration timeout) {
        this.least = least;
        this.timeout = timeout;
    }

    /** Any other request has the whole time-out. */
    static void applyTo(Runnable requests) {
        APPLIES.set(true);
        try {
            requests.run();
        } finally {
            APPLIES.remove();
        }
    }

    void limit(HttpRequest request, HttpContext context) {
        context.setAttribute(SENT_AT, System.nanoTime());
        if (APPLIES.get()) {
            var client = HttpClientContext.adapt(context);
            client.setRequestConfig(RequestConfig.copy(client.getRequestConfig())
                    .setSocketTimeout((int) with(request).toMillis())
                    .build());
        }
    }

    void noteAnswer(HttpResponse response, HttpContext context) {
        if (context.getAttribute(SENT_AT) instanceof Long sentAt) {
            learn(HttpClientContext.adapt(context).getRequest(), Duration.ofNanos(System.nanoTime() - sentAt));
        }
    }

    synchronized void learn(HttpRequest request, Duration took) {
        answersToItsKind(request).add(new Answer(bytesOf(request), took.toMillis()));
    }

    /** A write went through after we had given up on it, so the pace must be learnt again with the whole time-out. */
    synchronized void startOver() {
        ofWrites.addAll(Collections.nCopies(ANSWERS_REMEMBERED, new Answer(1, timeout.toMillis())));
    }

    /** By the median, which neither a cold start nor a large attachment moves. */
    synchronized Duration with(HttpRequest request) {
        long bytes = bytesOf(request);
        long[] expected = answersToItsKind(request).stream()
                .mapToLong(answer -> answer.millisFor(bytes))
                .sorted()
                .toArray();
        long median = expected.length == 0 ? ASSUMED.millisFor(bytes) : expected[expected.length / 2];
        return Comparators.min(timeout, Duration.ofMillis(Math.max(least.toMillis(), TIMES_AS_LONG * median)));
    }

    private Queue<Answer> answersToItsKind(HttpRequest request) {
        return FhirHttp.isSearch(request) || !(request instanceof HttpEntityEnclosingRequest) ? ofReads : ofWrites;
    }

    private static long bytesOf(HttpRequest request) {
        return request instanceof HttpEntityEnclosingRequest post && post.getEntity() != null
                ? Math.max(1, post.getEntity().getContentLength())
                : 1;
    }
}
