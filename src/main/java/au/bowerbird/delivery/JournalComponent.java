package au.bowerbird.delivery;

import au.bowerbird.change.Internal;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.Consumer;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultComponent;
import org.apache.camel.support.DefaultEndpoint;

/** {@code journal:pending?workers=4}, whose exchanges each carry a batch of pending records. */
@Internal
public final class JournalComponent extends DefaultComponent {
    private final Delivery delivery;

    public JournalComponent(Delivery delivery) {
        this.delivery = delivery;
    }

    /** Names each step, and the handler of their failures, for routes to call. */
    public void bindSteps(CamelContext camel) {
        for (var step : Step.values()) {
            camel.getRegistry().bind(step.beanName(), (Processor) exchange -> delivery.run(step, batchOf(exchange)));
        }
        camel.getRegistry().bind("blame", (Processor) exchange ->
                delivery.fail(batchOf(exchange), exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)));
    }

    @Override
    protected Endpoint createEndpoint(String uri, String name, Map<String, Object> parameters) {
        int workers = getAndRemoveParameter(parameters, "workers", Integer.class, 1);
        if (!name.equals("pending") || workers < 1) {
            throw new IllegalArgumentException("the journal's endpoint is journal:pending, with 1 or more workers");
        }
        return new DefaultEndpoint(uri, this) {
            @Override
            public Consumer createConsumer(Processor route) throws Exception {
                var consumer = new Workers(this, route, delivery, workers);
                configureConsumer(consumer);
                return consumer;
            }

            @Override
            public Producer createProducer() {
                throw new UnsupportedOperationException("send a message to direct:hl7 to journal it");
            }
        };
    }

    /** A property, so that a site's own step may change the body. */
    private static Batch batchOf(Exchange exchange) {
        return exchange.getProperty(Workers.BATCH, Batch.class);
    }
}
