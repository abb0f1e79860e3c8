package au.bowerbird.delivery.server;

import au.bowerbird.delivery.server.ServerFailure.Kind;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Resource;

/** Sends one query in the form that some limits allow, and reads all of its pages. */
record Paging(URI base, Function<String, Bundle> page, SearchQuery query, Limits limits) {
    /** No server's pages are smaller than this. */
    static final int SMALLEST_PAGE = 10;

    private static final int MAX_PAGES = 1000;

    List<Resource> firstPage() {
        return matchesIn(page.apply(url()));
    }

    /**
     * HAPI ends a search after one full page, with no link and no total, if a resource matches two of the values sought.
     * Asked for the total, it gives the rest.
     *
     * @param check sees each page before the next is asked for
     */
    List<Resource> all(Consumer<List<Resource>> check) {
        var found = new LinkedHashMap<String, Resource>();
        var last = read(url(), found, check);
        if (!last.hasTotal() && last.getEntry().size() >= SMALLEST_PAGE && limits.allow(Limit.TOTALS)) {
            read(url() + "&_total=accurate", found, check);
        }
        return List.copyOf(found.values());
    }

    /** Gives the last page. */
    private Bundle read(String first, Map<String, Resource> found, Consumer<List<Resource>> check) {
        var url = first;
        for (int pages = 0; pages < MAX_PAGES; pages++) {
            var bundle = page.apply(url);
            var matches = matchesIn(bundle);
            int before = found.size();
            check.accept(matches);
            matches.forEach(resource -> found.put(resource.getIdPart(), resource));
            var next = bundle.getLink(Bundle.LINK_NEXT);
            if (next != null && next.hasUrl()) {
                url = onOurServer(next.getUrl());
            } else if (matches.size() >= limits.of(Limit.PAGE_SIZE)
                    && found.size() > before
                    && found.size() < bundle.getTotal()) {
                url = first + "&_offset=" + found.size(); // Medplum's router gives a total and no link
            } else {
                return bundle;
            }
        }
        throw ServerFailure.of(Kind.FAULT, "the FHIR server's search results have no end");
    }

    /** {@link SearchesByPost} moves the query of a _search into its body. */
    private String url() {
        return base + "/" + query.type() + (limits.allow(Limit.SEARCH_BODIES) ? "/_search?" : "?") + query.text()
                + "&_count=" + limits.of(Limit.PAGE_SIZE);
    }

    private List<Resource> matchesIn(Bundle bundle) {
        return bundle.getEntry().stream()
                .filter(entry ->
                        entry.hasResource() && entry.getResource().fhirType().equals(query.type()))
                .map(Bundle.BundleEntryComponent::getResource)
                .toList();
    }

    /** A server behind a gateway may link to its inside name, and our credentials must go nowhere else. */
    private String onOurServer(String link) {
        var rest = link.replaceFirst("^(?i)(https?:)?//[^/?]*", "").replace("|", "%7C");
        rest = limits.allow(Limit.SEARCH_BODIES) ? rest : rest.replace("/_search?", "?");
        var origin = base.getScheme() + "://" + base.getRawAuthority();
        try {
            return URI.create(rest.startsWith("/") ? origin + rest : base + (rest.startsWith("?") ? "" : "/") + rest)
                    .toString();
        } catch (IllegalArgumentException e) {
            throw ServerFailure.of(Kind.FAULT, "the FHIR server's link to the next page is not a URL");
        }
    }
}
