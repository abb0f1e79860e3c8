package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.FhirHttp;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import com.google.common.base.Suppliers;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Resource;

/**
 * The three requests that we make of the FHIR server. routes/fhir.yaml has a route for each.
 *
 * @param search gives the page at a URL
 * @param read gives the resource at a URL
 * @param transaction sends a transaction's JSON, and gives the answer's
 */
@Internal
public record FhirCalls(
        Function<String, Bundle> search,
        BiFunction<Class<? extends Resource>, String, Resource> read,
        UnaryOperator<String> transaction) {
    /** Makes every request directly, for a command, which has no routes. */
    public static FhirCalls direct(FhirHttp http) {
        Supplier<IGenericClient> client = Suppliers.memoize(http::hapiClient);
        return readingDirectly(
                http, bundle -> client.get().transaction().withBundle(bundle).execute());
    }

    /** Reads directly, for an earlier release's routes, which have only the transaction. */
    public static FhirCalls readingDirectly(FhirHttp http, UnaryOperator<String> transaction) {
        Supplier<IGenericClient> client = Suppliers.memoize(http::hapiClient);
        return new FhirCalls(
                url -> client.get()
                        .search()
                        .byUrl(url)
                        .returnBundle(Bundle.class)
                        .execute(),
                (type, url) -> client.get().read().resource(type).withUrl(url).execute(),
                transaction);
    }
}
