package au.bowerbird.service;

import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.delivery.server.FhirCalls;
import au.bowerbird.hl7.Hl7Message;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import com.google.common.base.Suppliers;
import io.quarkus.arc.Unremovable;
import jakarta.inject.Provider;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.model.ModelCamelContext;
import org.hl7.fhir.r4.model.Bundle;

/** Calls the routes that a site may or may not have: its own transform, and those that are newer than its routes/. */
@Singleton
@Unremovable
class SiteRoutes {
    private static final String TRANSFORM = "direct:hl7-transform";
    private static final String SEARCH = "direct:fhir-search";

    private final Provider<CamelContext> camel;

    private final Supplier<ProducerTemplate> routes;
    private final Supplier<List<String>> inputs;

    /** Camel is still being put together when this is made. */
    SiteRoutes(Provider<CamelContext> camel, Provider<ProducerTemplate> template) {
        this.camel = camel;
        this.routes = Suppliers.memoize(template::get);
        this.inputs = Suppliers.memoize(() -> ((ModelCamelContext) camel.get())
                .getRouteDefinitions().stream()
                        .map(route -> route.getInput()
                                .getEndpointUri()
                                .replace("://", ":")
                                .replaceFirst("\\?.*", ""))
                        .toList());
    }

    boolean areOlder() {
        return !inputs.get().contains("journal:pending");
    }

    Optional<UnaryOperator<String>> transform() {
        return inputs.get().contains(TRANSFORM)
                ? Optional.of(text -> textOf(routes.get().requestBody(TRANSFORM, text)))
                : Optional.empty();
    }

    FhirCalls fhirCalls(FhirHttp http) {
        UnaryOperator<String> transaction =
                bundle -> routes.get().requestBody("direct:fhir-transaction", bundle, String.class);
        var direct = FhirCalls.readingDirectly(http, transaction);
        return new FhirCalls(
                url -> inputs.get().contains(SEARCH)
                        ? routes.get().requestBody(SEARCH, url, Bundle.class)
                        : direct.search().apply(url),
                (type, url) -> inputs.get().contains(SEARCH)
                        ? routes.get().requestBodyAndHeader("direct:fhir-read", url, "CamelFhir.resource", type, type)
                        : direct.read().apply(type, url),
                transaction);
    }

    private String textOf(Object body) {
        try {
            if (body == null || body instanceof CharSequence) {
                return body == null ? "" : body.toString();
            }
            return body instanceof Message message
                    ? message.encode()
                    : Hl7Message.textOf(camel.get().getTypeConverter().convertTo(byte[].class, body));
        } catch (HL7Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
