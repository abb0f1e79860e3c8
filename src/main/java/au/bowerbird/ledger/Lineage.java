package au.bowerbird.ledger;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/** A person's dossier, with the lineage of each patient who was merged into them. A37 parts them by leaving one out. */
@Internal
public record Lineage(Dossier dossier, List<Lineage> merged) {
    public static Lineage of(Dossier dossier) {
        return new Lineage(dossier, List.of());
    }

    /** This one first. */
    public Stream<Dossier> dossiers() {
        return merged.isEmpty()
                ? Stream.of(dossier)
                : Stream.concat(Stream.of(dossier), merged.stream().flatMap(Lineage::dossiers));
    }

    /** Puts a record's words in their place, instead of any that it gave before. */
    public void hear(long place, Map<Topic, Word> words) {
        dossier.hear(place, words, dossiers().skip(1).toList());
    }

    /** What is true now. */
    public List<ClaimEntry> resolve(Topic topic) {
        if (merged.isEmpty() && dossier.history(topic).words().isEmpty()) {
            return List.of();
        } else if (merged.isEmpty() && topic != Topic.DEATH && !topic.isAboutSelf()) {
            return dossier.history(topic).claims().resolved("", Long.MAX_VALUE);
        }
        List<ClaimEntry> birthDates = topic == Topic.DEATH ? resolve(Topic.BIRTH_DATE) : List.of();
        String born =
                birthDates.isEmpty() ? "" : birthDates.get(0).item().element().primitiveValue();
        long now = requireNonNullElse(heardAt(), Long.MAX_VALUE);
        return merged.isEmpty()
                ? dossier.history(topic).claims().resolved(born, now)
                : Resolve.of(topic, claims(topic), born, now);
    }

    private @Nullable Long heardAt() {
        Long latest = dossier.heardAt();
        for (Lineage loser : merged) {
            latest = ObjectUtils.max(latest, loser.heardAt());
        }
        return latest;
    }

    /** A known sex at birth that differs from the one that stands. */
    public Optional<ClaimEntry> dissent() {
        return Resolve.dissent(claims(Topic.SEX_AT_BIRTH));
    }

    /** The entries of the decision that stands, if one does. */
    public List<ClaimEntry> decided(Topic topic) {
        return resolve(topic).stream().filter(entry -> entry.word().decides()).toList();
    }

    /** What an operator should look at: a second known sex at birth, news that differs from a decision, or a decision that has given way. */
    public Optional<ClaimEntry> openDissent(Topic topic) {
        List<ClaimEntry> decided = decided(topic);
        if (decided.isEmpty()) {
            return overruled(topic).or(() -> topic == Topic.SEX_AT_BIRTH ? dissent() : Optional.empty());
        }
        return Resolve.dissentSince(topic, decided, claims(topic), latestMergeInto(decided));
    }

    /** Names a source that has cleared the fact since the decision that stands gave it a value. */
    public Optional<String> clearedAgainstDecision(Topic topic) {
        List<ClaimEntry> decided = decided(topic);
        return decided.isEmpty()
                ? Optional.empty()
                : Resolve.clearedSince(topic, decided, claims(topic), latestMergeInto(decided));
    }

    private long latestMergeInto(List<ClaimEntry> decided) {
        return decided.get(0).inherited()
                ? 0
                : dossiers().skip(1).mapToLong(Dossier::mergedAt).max().orElse(0);
    }

    /** A decision that another writer undid, or that was a merged patient's; or a resent death that the server denies. */
    private Optional<ClaimEntry> overruled(Topic topic) {
        List<ClaimEntry> standing = resolve(topic);
        return Stream.concat(dossier.history(topic).claims().undoneDecision().stream(), claims(topic).stream())
                .flatMap(claim -> claim.entries().stream()
                        .filter(entry -> claim.isDecision()
                                || (topic == Topic.DEATH
                                        && claim.since().isStale()
                                        && entry.word().basis() == Word.Basis.RESENT)))
                .filter(entry -> standing.stream()
                        .noneMatch(kept -> topic.agrees(
                                kept.traits().answer(), entry.traits().answer())))
                .findFirst();
    }

    List<Claim> claims(Topic topic) {
        History history = dossier.history(topic);
        List<Claim> claims = new ArrayList<>(history.claims().standing());
        List<Claim> inherited = new ArrayList<>();
        for (Lineage loser : merged) {
            long joined = loser.dossier.mergedAt();
            loser.dossiers().forEach(other -> dropOldNews(claims, topic, other.history(topic), joined));
            List<Claim> theirs = new ArrayList<>(loser.claims(topic));
            theirs.removeIf(claim -> claim.isDecision() && history.claims().decidedAt() > joined);
            for (Claim claim : List.copyOf(theirs)) {
                narrow(theirs, claim, entry -> history.claims().sequel().takesBack(claim.key(), entry, joined));
            }
            theirs.forEach(claim -> inherited.add(history.claims().visible(claim.asInherited())));
        }
        claims.addAll(inherited);
        return claims;
    }

    /**
     * A source's first, undated word does not bring back what the loser had replaced, or what has been replaced under the
     * survivor's number. A word from before the merge stands until a source repeats there what it said of the loser.
     */
    private void dropOldNews(List<Claim> claims, Topic topic, History loser, long joined) {
        History own = dossier.history(topic);
        long echoed = own.claims().sequel().firstEchoFrom(joined);
        for (Claim claim : List.copyOf(claims)) {
            long first = own.claims().firstPlaceOf(claim.key().source());
            long asOf = first >= joined ? first : echoed;
            if (asOf >= joined && topic != Topic.SEX_AT_BIRTH && !claim.isDecision()) {
                Predicate<ClaimEntry> wasReplaced = loser.claimsBefore(asOf)
                        .replacedIn(claim, first >= joined ? own.claimsBefore(first) : new Claims(topic));
                narrow(
                        claims,
                        claim,
                        entry -> entry.since().place() == first
                                && entry.saying().given() == null
                                && wasReplaced.test(entry));
            }
        }
    }

    /** A claim that loses every entry goes, since it would otherwise read as cleared. */
    private static void narrow(List<Claim> claims, Claim claim, Predicate<ClaimEntry> goes) {
        Claim rest = claim.keeping(goes.negate());
        if (rest.isCleared() && !claim.isCleared()) {
            claims.remove(claim);
        } else {
            claims.set(claims.indexOf(claim), rest);
        }
    }
}
