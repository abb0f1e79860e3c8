package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import com.google.common.util.concurrent.Futures;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import org.apache.camel.CamelContext;
import org.apache.camel.spi.ThreadPoolProfile;
import org.apache.camel.support.DefaultThreadPoolFactory;

/**
 * Has camel-fhir make each request on the thread that asked. Its own pool has ten threads, however many workers there
 * are, and knows nothing of a worker's {@link Patience}.
 */
@Internal
public final class CallsOnTheWorker extends DefaultThreadPoolFactory {
    private static final String PROFILE = "CamelFhir";

    private CallsOnTheWorker() {}

    public static void install(CamelContext camel) {
        camel.getExecutorServiceManager().registerThreadPoolProfile(new ThreadPoolProfile(PROFILE));
        camel.getExecutorServiceManager().setThreadPoolFactory(new CallsOnTheWorker());
    }

    @Override
    public ScheduledExecutorService newScheduledThreadPool(ThreadPoolProfile profile, ThreadFactory threads) {
        if (!PROFILE.equals(profile.getId())) {
            return super.newScheduledThreadPool(profile, threads);
        }
        return new ScheduledThreadPoolExecutor(0, threads) {
            @Override
            public Future<?> submit(Runnable request) {
                request.run();
                return Futures.immediateVoidFuture();
            }
        };
    }
}
