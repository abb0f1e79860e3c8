package au.bowerbird.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Key;
import au.bowerbird.merge.Target;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Resource;

/** The FHIR server. Any method may throw {@link ServerFailure}. */
final class ServerTarget implements Target {
    /** HAPI's largest page, by default. It pauses for half a second before it gives more. */
    private static final int KEYS_PER_SEARCH = 50;
    /** No server's pages are smaller than this. */
    private static final int SMALLEST_PAGE = 10;

    private static final int MAX_PAGES = 1000;
    private static final Key NOBODY = new Key("urn:bowerbird:probe", "nobody");

    private final URI base;
    private final FhirCalls calls;

    ServerTarget(URI base, FhirCalls calls) {
        this.base = base;
        this.calls = calls;
    }

    String base() {
        return base.toString();
    }

    /** Throws unless the server answers a search. */
    void probe() {
        find("Patient", Set.of(NOBODY));
    }

    /** Sends a transaction's JSON, and gives the answer's. */
    String send(String transaction) {
        return unwrapping(() -> calls.transaction().apply(transaction));
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        // HAPI reads its whole index for a search that has values both with and without a system.
        var sought = identifiers.stream().anyMatch(key -> key.system().equals(ANY_SYSTEM))
                ? identifiers.stream()
                        .map(key -> new Key(ANY_SYSTEM, key.value()))
                        .distinct()
                        .toList()
                : identifiers;
        var found = new LinkedHashMap<String, Resource>();
        for (var keys : Iterables.partition(sought, KEYS_PER_SEARCH)) {
            search(type, query(keys)).forEach(resource -> found.put(resource.getIdPart(), resource));
        }
        return List.copyOf(found.values());
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        // As a search, so that a 404 always means a wrong address and never a missing resource.
        return search(type, "_id=" + encoded(escaped(id)))
                .filter(resource -> id.equals(resource.getIdPart()))
                .findFirst();
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return aboutAny(type, Set.of(patientId));
    }

    @Override
    public List<Resource> aboutAny(String type, Set<String> patientIds) {
        return Lists.partition(List.copyOf(patientIds), KEYS_PER_SEARCH).stream()
                .flatMap(ids -> search(
                        type,
                        ids.stream()
                                .map(id -> encoded(escaped("Patient/" + id)))
                                .collect(Collectors.joining(",", "patient=", ""))))
                .toList();
    }

    /** A resource as it once was. */
    <T extends Resource> T version(Class<T> type, String reference, String version) {
        return type.cast(
                unwrapping(() -> calls.read().apply(type, base + "/" + reference + "/_history/" + encoded(version))));
    }

    /** The search parameter that matches any of these identifiers. */
    static String query(List<Key> keys) {
        return keys.stream()
                .map(key -> encoded(
                        (key.system().equals(ANY_SYSTEM) ? "" : escaped(key.system()) + "|") + escaped(key.value())))
                .collect(Collectors.joining(",", "identifier=", ""));
    }

    /**
     * HAPI ends a search after one full page, with no link and no total, if a resource matches two of the values sought.
     * Asked for the total, it gives the rest.
     */
    private Stream<Resource> search(String type, String query) {
        var url = base + "/" + type + "/_search?" + query + "&_count=" + 2 * KEYS_PER_SEARCH;
        var pages = pages(url);
        var last = pages.get(pages.size() - 1);
        boolean mayBeCutShort = !last.hasTotal() && last.getEntry().size() >= SMALLEST_PAGE;
        return (mayBeCutShort ? pages(url + "&_total=accurate") : pages)
                .stream()
                        .flatMap(page -> page.getEntry().stream())
                        .filter(entry -> entry.hasResource()
                                && entry.getResource().fhirType().equals(type))
                        .map(Bundle.BundleEntryComponent::getResource);
    }

    private List<Bundle> pages(String url) {
        var pages = new ArrayList<>(List.of(page(url)));
        while (true) {
            var next = pages.get(pages.size() - 1).getLink(Bundle.LINK_NEXT);
            if (next == null || !next.hasUrl()) {
                return pages;
            } else if (pages.size() == MAX_PAGES) {
                throw ServerFailure.of(ServerFailure.Kind.FAULT, "the FHIR server's search results have no end");
            }
            pages.add(page(onOurServer(next.getUrl())));
        }
    }

    /** A server behind a gateway may link to its inside name, and our credentials must go nowhere else. */
    private String onOurServer(String link) {
        var rest = link.replaceFirst("^(?i)(https?:)?//[^/?]*", "").replace("|", "%7C");
        var origin = base.getScheme() + "://" + base.getRawAuthority();
        try {
            return URI.create(rest.startsWith("/") ? origin + rest : base + (rest.startsWith("?") ? "" : "/") + rest)
                    .toString();
        } catch (IllegalArgumentException e) {
            throw ServerFailure.of(ServerFailure.Kind.FAULT, "the FHIR server's link to the next page is not a URL");
        }
    }

    private Bundle page(String url) {
        return unwrapping(() -> calls.search().apply(url));
    }

    private static <T> T unwrapping(Supplier<T> call) {
        try {
            return call.get();
        } catch (RuntimeException e) {
            throw ServerFailure.within(e);
        }
    }

    private static String escaped(String value) {
        return value.replaceAll("[\\\\,|$]", "\\\\$0");
    }

    private static String encoded(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
