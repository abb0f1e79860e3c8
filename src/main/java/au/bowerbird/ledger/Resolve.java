package au.bowerbird.ledger;

import au.bowerbird.change.Elements;
import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;

/**
 * Claims to what is true now: every rule of precedence. Each function takes the claims in the order in which they were
 * first made, and among equals the first stands.
 */
final class Resolve {
    /** Best first. A copy, like a merged patient's claim, only fills a gap, so the first to fill it keeps it. */
    private static final Comparator<Claim> PRECEDENCE = Comparator.comparing((Claim claim) -> !claim.fillsTheGap())
            .thenComparing(Claim::inherited)
            .thenComparing(Claim::rank, Comparator.reverseOrder())
            .thenComparing(claim -> claim.key().copy() ? Since.NEVER : claim.since(), Comparator.reverseOrder())
            .thenComparing(claim -> !claim.key().announced());

    private static final Comparator<ClaimEntry> STANDS_FOR_BOTH = Comparator.comparing(
                    (ClaimEntry entry) -> !entry.isTheirs())
            .thenComparing(entry -> entry.traits().detail(), Comparator.reverseOrder())
            .thenComparing(entry -> entry.since().place());

    private Resolve() {}

    /**
     * @param born the birth date as FHIR writes it, or empty
     * @param now when the latest message about the person was sent, in epoch milliseconds
     */
    static List<ClaimEntry> of(Topic topic, List<Claim> claims, String born, long now) {
        if (claims.size() == 1 && isUncontested(topic, claims.get(0))) {
            return claims.get(0).entries();
        } else if (topic == Topic.SEX_AT_BIRTH) {
            return sexAtBirth(claims);
        } else if (topic == Topic.DEATH) {
            return death(claims, born);
        } else if (topic.isAboutSelf()) {
            return aboutSelf(topic, claims, now);
        }
        return topic.isList() ? list(claims) : oneAnswer(topic, claims);
    }

    /** Most facts have one source and one value. Only a death or a period could keep such a value from standing. */
    private static boolean isUncontested(Topic topic, Claim claim) {
        return claim.entries().size() == 1
                && !claim.since().isStale()
                && !topic.isAboutSelf()
                && !(topic == Topic.DEATH && claim.entries().get(0).traits().isDeath());
    }

    /** Rank, then the latest {@code since}, then arrival. A stale copy has no say, nor has a claim with only past answers. */
    static Optional<Claim> winner(List<Claim> claims) {
        Claim best = null;
        for (Claim claim : claims) {
            boolean hasASay = claim.isCleared()
                    || (!claim.current().isEmpty() && !claim.since().isStale());
            if (hasASay && (best == null || PRECEDENCE.compare(claim, best) < 0)) {
                best = claim;
            }
        }
        return Optional.ofNullable(best);
    }

    /** An answer whose period has not begun replaces nothing yet, and stands after the one that applies. */
    private static List<ClaimEntry> aboutSelf(Topic topic, List<Claim> claims, long now) {
        List<Claim> begun =
                claims.stream().flatMap(claim -> claim.asOf(now).stream()).toList();
        boolean hasOwn = claims.stream().anyMatch(claim -> !claim.inherited() && claim.fillsTheGap());
        List<ClaimEntry> shown = new ArrayList<>(oneAnswer(topic, begun));
        claims.stream()
                .filter(claim -> !(claim.inherited() && hasOwn))
                .flatMap(claim -> claim.waitingAt(now).stream())
                .forEach(shown::add);
        return once(shown);
    }

    /** The winner's answer, then everyone's past answers. What another writer says of a person's self gives way only to a later decision. */
    private static List<ClaimEntry> oneAnswer(Topic topic, List<Claim> claims) {
        Claim winner = winner(claims).orElse(null);
        List<ClaimEntry> shown = new ArrayList<>();
        if (winner != null) {
            // Of feeds that agree, the fullest and then the first stands for all, so that they do not take turns.
            claims.stream()
                    .filter(claim -> claim.rank() == winner.rank()
                            && claim.inherited() == winner.inherited()
                            && topic.agrees(claim.answer(), winner.answer()))
                    .filter(claim -> claim.isCleared() == winner.isCleared())
                    .min(Comparator.comparing((Claim claim) -> !(claim.isTheirs() && topic.isAboutSelf()))
                            .thenComparing(Claim::detail, Comparator.reverseOrder()))
                    .ifPresent(claim -> shown.addAll(claim.current()));
        }
        long decidedAt = winner != null && winner.isDecision() ? winner.since().place() : 0;
        claims.stream()
                .filter(claim -> claim.isTheirs() && topic.isAboutSelf())
                .flatMap(claim -> claim.current().stream())
                .filter(entry -> entry.since().place() >= decidedAt)
                .forEach(shown::add);
        claims.stream()
                .filter(claim -> !claim.inherited() || winner == null || winner.inherited())
                .flatMap(claim -> claim.entries().stream())
                .filter(entry -> entry.traits().ended())
                .forEach(shown::add);
        return once(shown);
    }

    /**
     * Captured once: the highest rank, and at equal rank the first source to state it, whose corrections count. A
     * value that another writer put on the server is never replaced by an equal.
     */
    private static List<ClaimEntry> sexAtBirth(List<Claim> claims) {
        Predicate<Claim> isGap = claim -> claim.rank().compareTo(Rank.SEX_FIELD) < 0;
        List<ClaimEntry> entries = claims.stream()
                .filter(claim -> !claim.isCleared())
                .min(Comparator.comparing(isGap::test)
                        .thenComparing(claim -> claim.inherited() && !isGap.test(claim))
                        .thenComparing(Claim::rank, Comparator.reverseOrder())
                        .thenComparing(claim -> !claim.isTheirs()))
                .map(Claim::entries)
                .orElse(List.of());
        return entries.isEmpty() || entries.get(0).isTheirs() ? entries : List.of(entries.get(entries.size() - 1));
    }

    /** A known sex at birth that differs from the one that stands. */
    static Optional<ClaimEntry> dissent(List<Claim> claims) {
        if (claims.size() == 1 && claims.get(0).entries().size() == 1) {
            return Optional.empty();
        }
        Traits kept =
                sexAtBirth(claims).stream().findFirst().map(ClaimEntry::traits).orElse(null);
        return claims.stream()
                .sorted(Comparator.comparing(Claim::rank).reversed())
                .flatMap(claim -> claim.entries().stream())
                .filter(entry -> kept != null
                        && kept.grade() == Traits.Grade.KNOWN
                        && entry.traits().grade() == Traits.Grade.KNOWN
                        && !entry.traits().answer().equals(kept.answer()))
                .findFirst();
    }

    /**
     * An answer that differs from a decision, and that its operator cannot have seen.
     *
     * @param mergedAt the place of the latest merge into this patient
     */
    static Optional<ClaimEntry> dissentSince(Topic topic, List<ClaimEntry> decided, List<Claim> claims, long mergedAt) {
        long decidedAt = decided.get(0).since().place();
        Traits.Grade least = topic == Topic.SEX_AT_BIRTH ? Traits.Grade.KNOWN : Traits.Grade.DECLINED;
        return claims.stream()
                .filter(claim -> topic == Topic.SEX_AT_BIRTH || !claim.since().isStale())
                .sorted(Comparator.comparing(Claim::rank).reversed())
                .flatMap(claim -> claim.current().stream()
                        .filter(entry -> Longs.max(
                                        entry.since().place(), claim.since().place(), claim.inherited() ? mergedAt : 0)
                                > decidedAt))
                .filter(entry -> entry.traits().grade().compareTo(least) >= 0
                        && decided.stream()
                                .noneMatch(kept -> topic.agrees(
                                        kept.traits().answer(), entry.traits().answer())))
                .findFirst();
    }

    /** Like {@link #dissentSince}, for a source that says there is no value. That agrees with "alive" and "unknown". */
    static Optional<String> clearedSince(Topic topic, List<ClaimEntry> decided, List<Claim> claims, long mergedAt) {
        Traits kept = decided.get(0).traits();
        boolean hasValue = topic == Topic.DEATH ? kept.isDeath() : kept.grade() != Traits.Grade.UNKNOWN;
        return claims.stream()
                .filter(claim -> hasValue && claim.isCleared() && !claim.since().isStale())
                .filter(claim -> Math.max(claim.since().place(), claim.inherited() ? mergedAt : 0)
                        > decided.get(0).since().place())
                .map(claim -> claim.key().source())
                .findFirst();
    }

    /** Once a source that is no copy states a death, only it or an operator takes that back. One before the birth is a stand-in. */
    private static List<ClaimEntry> death(List<Claim> claims, String born) {
        List<Claim> possible = claims.stream()
                .filter(claim -> claim.entries().stream()
                        .noneMatch(entry -> entry.item().element() instanceof DateTimeType died
                                && Elements.isBefore(died.getValueAsString(), born)))
                .toList();
        boolean ownSay = possible.stream().anyMatch(claim -> !claim.inherited());
        List<Claim> decisions = possible.stream()
                .filter(claim -> claim.isDecision() && !(ownSay && claim.inherited()))
                .toList();
        if (!decisions.isEmpty()) {
            return oneAnswer(Topic.DEATH, decisions);
        }
        List<Claim> deaths = possible.stream()
                .filter(claim -> !claim.key().copy()
                        && !claim.since().isStale()
                        && !(ownSay && claim.inherited())
                        && claim.entries().stream()
                                .anyMatch(entry -> entry.traits().isDeath()))
                .toList();
        return oneAnswer(Topic.DEATH, deaths.isEmpty() ? possible : deaths);
    }

    /**
     * Every source's current entries, equal ones once, the latest first. A copy or a merged patient fills only the
     * kinds that nobody better has held, and never a field that was cleared.
     */
    private static List<ClaimEntry> list(List<Claim> claims) {
        Map<String, String> takenBy = new HashMap<>();
        List<List<ClaimEntry>> runs = new ArrayList<>();
        for (Claim claim : claims.stream()
                .sorted(Comparator.comparing(Claim::inherited)
                        .thenComparing(claim -> claim.key().copy()))
                .toList()) {
            boolean fillsGaps = claim.inherited() || claim.key().copy();
            String tier = claim.inherited()
                    + (claim.key().copy() ? " copy " + claim.key().source() : "");
            Predicate<String> isOpen =
                    gap -> !fillsGaps || takenBy.getOrDefault(gap, tier).equals(tier);
            FormerEntries list = new FormerEntries(claim.entries());
            runs.addAll(claim.entries().stream()
                    .filter(entry -> isOpen.test(list.gapOf(entry))
                            && isOpen.test("cleared " + claim.key().scope()))
                    .collect(Collectors.groupingBy(Resolve::place, TreeMap::new, Collectors.toList()))
                    .values());
            claim.kinds().forEach(kind -> takenBy.putIfAbsent(kind, tier));
            if (claim.isCleared() && !claim.key().copy()) {
                takenBy.putIfAbsent("cleared " + claim.key().scope(), tier);
            }
        }
        // A sender's own order holds among its entries of one place, so they move together.
        IdentityHashMap<List<ClaimEntry>, Since> freshness = new IdentityHashMap<>();
        runs.forEach(run -> freshness.put(
                run, Collections.max(run.stream().map(ClaimEntry::since).toList())));
        runs.sort(Comparator.comparing((List<ClaimEntry> run) -> place(run.get(0)))
                .thenComparing(run -> run.get(0).inherited())
                .thenComparing(run -> run.get(0).word().isCopy(run.get(0).saying()))
                .thenComparing(freshness::get, Comparator.reverseOrder()));
        List<ClaimEntry> entries = runs.stream().flatMap(List::stream).toList();
        // Where the history is lacking, a name that may be a stale copy may be a former one, so it too only fills a
        // gap.
        Set<String> fresh = entries.stream()
                .filter(entry -> !entry.since().isStale())
                .map(entry -> entry.traits().kind())
                .collect(Collectors.toSet());
        return once(entries.stream()
                .filter(entry -> !(entry.item().element() instanceof HumanName
                        && entry.since().isStale()
                        && !entry.word().echoes()
                        && fresh.contains(entry.traits().kind())))
                .toList());
    }

    /** Lower comes first. A former name is never first: usual, official, the main name, the rest, then old. */
    private static int place(ClaimEntry entry) {
        Traits traits = entry.traits();
        if (traits.kind().equals(Traits.FORMER) || traits.ended()) {
            return traits.use().equals("OLD") ? 5 : 4;
        } else if (entry.item().element() instanceof HumanName) {
            boolean main = traits.use().isEmpty() && !entry.saying().slot().equals("alias");
            return traits.kind().equals(Traits.USUAL) ? 0 : traits.use().equals("OFFICIAL") ? 1 : main ? 2 : 3;
        }
        return entry.saying().slot().equals("work") ? 1 : 0;
    }

    /**
     * Keeps one of each set of equal entries, in the place of the first. It prefers another writer's entry, then the
     * fullest, then the oldest.
     */
    private static List<ClaimEntry> once(List<ClaimEntry> entries) {
        List<ClaimEntry> kept = new ArrayList<>();
        Map<String, List<Integer>> placesOf = new HashMap<>();
        for (ClaimEntry entry : entries) {
            String use = entry.traits().use();
            List<Integer> places = placesOf.computeIfAbsent(
                    entry.item().element() instanceof Extension
                            ? entry.item().json()
                            : entry.item().key(),
                    unused -> new ArrayList<>());
            Integer equal = places.isEmpty()
                    ? null
                    : places.stream()
                            .filter(place -> use.isEmpty()
                                    || kept.get(place).traits().use().isEmpty()
                                    || use.equals(kept.get(place).traits().use()))
                            .findFirst()
                            .orElse(null);
            if (equal == null) {
                places.add(kept.size());
                kept.add(entry);
            } else if (STANDS_FOR_BOTH.compare(entry, kept.get(equal)) < 0) {
                kept.set(equal, entry);
            }
        }
        return kept;
    }
}
