package au.bowerbird.delivery.server;

import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Resource;

/** Searches in a form that the server takes. A form is kept only once it has worked, so one patient's fault changes nothing. */
record Searches(URI base, Function<String, Bundle> page, KnownLimits dialect, Needs needs) {
    private static final Set<Integer> TOO_LONG = Set.of(414, 431);
    private static final Set<Integer> MAY_BE_OF_THE_FORM = Set.of(400, 403, 404, 405, 413, 414, 415, 422, 431, 501);

    List<Resource> search(SearchQuery whole) {
        var need = Set.of("search " + whole.type());
        var found = new LinkedHashMap<String, Resource>();
        var known = dialect.limits();
        var limits = known;
        for (int done = 0; done < whole.values().size(); ) {
            var query = whole.part(done, whole.values().size()).head(limits);
            try {
                matchesOf(query, limits).forEach(resource -> found.put(resource.getIdPart(), resource));
                done += query.values().size();
                needs.wereAllowed(need);
            } catch (ServerFailure failure) {
                limits = mend(query, limits, failure.needing(need));
            }
        }
        if (!limits.equals(known)) {
            limits.lowered().forEach(dialect::learn);
        }
        return List.copyOf(found.values());
    }

    private List<Resource> matchesOf(SearchQuery query, Limits limits) {
        return paging(query, limits).all(matches -> {
            // A server that drops a search's body answers with everyone.
            if (!matches.stream().allMatch(query.mayMatch())) {
                tryOut(query.madeUp(), limits);
            }
        });
    }

    private void tryOut(SearchQuery madeUp, Limits limits) {
        if (!paging(madeUp.head(limits), limits).firstPage().isEmpty()) {
            throw ServerFailure.ignoring(madeUp.parameter());
        }
    }

    /** Gives lower limits, under which the query would pass, or throws. */
    private Limits mend(SearchQuery query, Limits limits, ServerFailure failure) {
        if (TOO_LONG.contains(failure.status()) && query.values().size() > 1) {
            return halving(query, limits); // it may be the link to the next page, which no made-up search has
        } else if (failure.status() == 400 && failure.says("_total") && limits.allow(Limit.TOTALS)) {
            return limits.without(Limit.TOTALS);
        } else if (!mayBeOfTheForm(failure)) {
            throw failure;
        }
        var madeUp = query.madeUp();
        var lower = limits;
        for (var refusal = refusalOf(madeUp, lower); refusal.isPresent(); refusal = refusalOf(madeUp, lower)) {
            lower = lowered(madeUp.head(lower), lower, refusal.get())
                    .orElseThrow(() -> failure.common(failure.needs()));
        }
        // The second look rules out a fault that has just passed.
        if (lower.equals(limits) || refusalOf(madeUp, limits).isEmpty()) {
            throw failure;
        }
        return lower;
    }

    private Optional<Limits> lowered(SearchQuery madeUp, Limits limits, ServerFailure refusal) {
        int pageSize = limits.of(Limit.PAGE_SIZE);
        if (refusal.says("_count|page.?size") && pageSize > Paging.SMALLEST_PAGE) {
            return Optional.of(limits.atMost(Limit.PAGE_SIZE, Math.max(pageSize / 2, Paging.SMALLEST_PAGE)));
        } else if (madeUp.values().size() > 1
                && refusalOf(madeUp.part(0, 1), limits).isEmpty()) {
            return Optional.of(halving(madeUp, limits));
        }
        return Optional.of(limits.without(Limit.SEARCH_BODIES)).filter(lower -> !lower.equals(limits));
    }

    private Optional<ServerFailure> refusalOf(SearchQuery madeUp, Limits limits) {
        try {
            tryOut(madeUp, limits);
            return Optional.empty();
        } catch (ServerFailure failure) {
            if (!mayBeOfTheForm(failure)) {
                throw failure;
            }
            return Optional.of(failure);
        }
    }

    private static boolean mayBeOfTheForm(ServerFailure failure) {
        return MAY_BE_OF_THE_FORM.contains(failure.status()) || failure.kind() == ServerFailure.Kind.COMMON;
    }

    private static Limits halving(SearchQuery query, Limits limits) {
        return limits.atMost(Limit.QUERY_LENGTH, query.text().length() / 2);
    }

    private Paging paging(SearchQuery query, Limits limits) {
        return new Paging(base, page, query, limits);
    }
}
