package au.bowerbird.ledger;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Puts {@link Resolve}'s choice between some claims into sentences, in the order in which it weighs them. */
record Reasons(Topic topic, List<Claim> claims, List<ClaimEntry> standing) {
    private static final String AGREES = "It agrees.";

    boolean stands(Claim claim) {
        return topic.isList()
                ? claim.entries().stream().anyMatch(standing::contains)
                : winner().filter(claim::equals).isPresent()
                        || claim.current().stream().anyMatch(standing::contains);
    }

    String overall() {
        Claim winner = topic.isList() ? null : winner().orElse(null);
        if (winner == null) {
            return standing.isEmpty()
                    ? "No source gives it now."
                    : "Every source's current entries count, and equal ones count once.";
        } else if (winner.isDecision()) {
            return winner.inherited()
                    ? "An operator decided it for a merged patient, and it fills a gap."
                    : "An operator decided it, which outranks every source.";
        }
        List<Claim> others = claims.stream().filter(claim -> !stands(claim)).toList();
        return others.stream()
                .filter(claim -> !agrees(claim))
                .max(Comparator.comparing(Claim::fillsTheGap)
                        .thenComparing(Claim::rank)
                        .thenComparing(Claim::since))
                .map(rival -> between(winner, rival).won())
                .orElse(
                        claims.size() == 1
                                ? "No other source has a claim."
                                : others.isEmpty() ? "More than one claim stands." : "The sources agree.");
    }

    String of(Claim claim) {
        if (stands(claim)) {
            return topic.isList() && !claim.entries().stream().allMatch(this::isShown)
                    ? "Some of it stands."
                    : "It stands.";
        } else if (agrees(claim)) {
            return AGREES;
        } else if (claim.isCleared() && (topic.isList() || topic == Topic.SEX_AT_BIRTH)) {
            return "What it gave has been cleared, replaced or removed.";
        } else if (topic.isList()) {
            return claim.since().isStale()
                    ? "It may be a stale copy."
                    : claim.inherited() ? "A merged patient's claim only fills a gap." : "A copy only fills a gap.";
        }
        return winner().map(winner -> between(winner, claim).lost()).orElse("It is past, stale or impossible.");
    }

    private record Verdict(String won, String lost) {}

    private Verdict between(Claim winner, Claim loser) {
        if (winner.isDecision()) {
            return new Verdict("", "An operator's decision outranks it.");
        } else if (!loser.isCleared() && loser.current().isEmpty()) {
            return new Verdict("It is the only answer that applies now.", "Its period has ended.");
        } else if (topic != Topic.SEX_AT_BIRTH && loser.since().isStale()) {
            return new Verdict(
                    "The other answer may be a stale copy.",
                    "It is its source's first, undated word, and may be a stale copy.");
        } else if (!loser.fillsTheGap() && winner.fillsTheGap()) {
            return new Verdict(
                    "It is known, and unknown never replaces that.", "Unknown never replaces a known answer.");
        } else if (loser.inherited() && !winner.inherited()) {
            return new Verdict(
                    "It is this patient's own, and not a merged patient's.",
                    "A merged patient's claim only fills a gap.");
        } else if (topic == Topic.DEATH
                && winner.entries().stream().anyMatch(entry -> entry.traits().isDeath())
                && !winner.key().copy()
                && loser.entries().stream().noneMatch(entry -> entry.traits().isDeath())) {
            return new Verdict(
                    "Only the source that stated a death, or an operator, can clear it.",
                    "It cannot clear another source's death.");
        } else if (winner.rank().compareTo(loser.rank()) > 0) {
            String ranks = StringUtils.capitalize(inWords(winner.rank())) + " outranks " + inWords(loser.rank()) + ".";
            return new Verdict(ranks, ranks);
        } else if (topic == Topic.SEX_AT_BIRTH && winner.isTheirs()) {
            return new Verdict(
                    "Another writer put it on the FHIR server, and an equal claim never replaces that.",
                    "It cannot replace another writer's value.");
        } else if (topic == Topic.SEX_AT_BIRTH || winner.key().copy()) {
            return new Verdict(
                    "It was given first, and at equal rank the first stands.", "At equal rank the first stands.");
        } else if (winner.since().compareTo(loser.since()) > 0) {
            return new Verdict(
                    "It is the freshest answer. Repeating an older one is not news.",
                    "It is older, however often it is repeated.");
        }
        return new Verdict(
                "The other answer cannot apply.",
                topic == Topic.DEATH ? "It is before the birth." : "It does not apply yet.");
    }

    private Optional<Claim> winner() {
        Optional<ClaimEntry> first =
                standing.stream().filter(entry -> !entry.traits().ended()).findFirst();
        return first.isPresent()
                ? claims.stream()
                        .filter(claim -> claim.entries().contains(first.get()))
                        .findFirst()
                : Resolve.winner(claims).filter(claim -> claim.isCleared() && topic != Topic.SEX_AT_BIRTH);
    }

    private boolean agrees(Claim claim) {
        return claim.isCleared() ? standing.isEmpty() : claim.entries().stream().allMatch(this::isShown);
    }

    private boolean isShown(ClaimEntry entry) {
        return standing.stream()
                .anyMatch(shown -> topic.agrees(shown.item().key(), entry.item().key()));
    }

    private static String inWords(Rank rank) {
        return switch (rank) {
            case UNKNOWN -> "an unknown";
            case DECLINED -> "a declined answer";
            case UNMAPPED -> "an unmapped code";
            case COPIED_SEX_FIELD -> "a copy of a sex field";
            case COPY -> "a copy in a table, a result or an order";
            case SEX_FIELD -> "PID-8 or a plain sex column";
            case STATED -> "a stated answer";
            case DECIDED -> "a decision";
        };
    }
}
