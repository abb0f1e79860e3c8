package au.bowerbird.ledger;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every source's claim on one fact, built up word by word. This decides what is news; {@link Resolve} what wins. */
final class Claims {
    private static final long UNDATED = Long.MIN_VALUE;

    private final Topic topic;
    /** The claims in the order in which they were first made. That order decides between equal claims. */
    private final Map<Claim.Key, Claim> claims = new LinkedHashMap<>();
    /** Withdrawn claims are remembered, so that giving the same answer again after a withdrawal is still not news. */
    private final Map<Claim.Key, Claim> withdrawn = new HashMap<>();

    private final Map<String, Word> lastWords = new HashMap<>();
    private final Set<String> sources = new HashSet<>();
    /**
     * Where each source first gave a real answer. "Unknown" does not count, so a source that has said only that may
     * still bring a stale copy.
     */
    private final Map<String, Long> firstPlaces = new HashMap<>();
    /** Answers that have stood, or that a source calls past. Of a list, the entries that were cleared and nobody holds. */
    private final Set<String> pastAnswers = new HashSet<>();
    /** The keys of entries that count for no source: former names and addresses, and what another writer removed. */
    private final Set<String> struckOut = new HashSet<>();

    /** Kept apart from the sources' claims, so that withdrawing it leaves them as if it had never been made. */
    private @Nullable Claim decision;

    /** The latest decision, once another writer has removed it from the server. */
    private @Nullable Claim undone;

    private long decidedAt = -1;

    /** Few patients have a merge, so this hears the words only when it is asked for. */
    private @Nullable NewsSinceMerge sequel;

    private final List<Word> newToSequel = new ArrayList<>();

    private long latest = Since.STALE + 1;
    /** When the latest word was sent. Not the dossier's time, since what was news must follow from the words alone. */
    private long now = Long.MIN_VALUE;

    private int turns;
    private @Nullable Resolution resolution;

    private record Resolution(String born, long now, List<ClaimEntry> entries) {}

    Claims(Topic topic) {
        this.topic = topic;
    }

    NewsSinceMerge sequel() {
        sequel = sequel == null ? new NewsSinceMerge(topic) : sequel;
        newToSequel.forEach(sequel::hear);
        newToSequel.clear();
        return sequel;
    }

    List<Claim> standing() {
        List<Claim> all = ofSources();
        if (decision != null) {
            all.add(decision);
        }
        return all;
    }

    /** What is true of a patient who has no merges. It is worked out again only after news, or for other arguments. */
    List<ClaimEntry> resolved(String born, long now) {
        if (resolution == null || resolution.now != now || !resolution.born.equals(born)) {
            resolution = new Resolution(born, now, Resolve.of(topic, standing(), born, now));
        }
        return resolution.entries;
    }

    Optional<Claim> undoneDecision() {
        return Optional.ofNullable(undone);
    }

    /** Where an operator last made or withdrew a decision, or -1. */
    long decidedAt() {
        return decidedAt;
    }

    private List<Claim> ofSources() {
        List<Claim> all = new ArrayList<>(claims.values());
        if (!struckOut.isEmpty()) {
            all.replaceAll(this::visible);
        }
        return all;
    }

    /** Gives the claim without its entries that are struck out. */
    Claim visible(Claim claim) {
        if (struckOut.isEmpty()) {
            return claim;
        }
        FormerEntries former = new FormerEntries(claim.entries());
        return claim.keeping(entry -> entry.isTheirs() || Collections.disjoint(struckOut, former.namesOf(entry)));
    }

    /**
     * Tells which entries of a survivor's claim this merged patient had already replaced. That does not apply to a
     * source that is changing its own word.
     *
     * @param survivor what the survivor's own sources had said
     */
    Predicate<ClaimEntry> replacedIn(Claim other, Claims survivor) {
        Set<String> held = claims.values().stream()
                .filter(claim -> claim.key().source().equals(other.key().source()))
                .flatMap(claim -> claim.entries().stream())
                .map(entry -> entry.item().key())
                .collect(Collectors.toSet());
        boolean isNewcomer = !firstPlaces.containsKey(other.key().source());
        Predicate<ClaimEntry> isUnchanged =
                entry -> isNewcomer || held.contains(entry.item().key());
        if (!topic.isList()) {
            boolean isOld = isOvertaken(other.answer(), other.rank(), winner -> !isNewcomer)
                    || announcedOver(other.answer()).isPresent()
                    || (pastAnswers.contains(other.answer())
                            && survivor.isOvertaken(other.answer(), other.rank(), winner -> true));
            return isUnchanged.and(entry -> isOld && !entry.traits().ended());
        }
        Set<String> replaced = new HashSet<>();
        for (String source : topic == Topic.NAMES || topic == Topic.ADDRESSES ? sources : Set.<String>of()) {
            if (survivor.lastNewsOf(source) > lastNewsOf(source)) {
                replaced.addAll(
                        new FormerEntries(entriesOf(source)).replacedBy(new FormerEntries(survivor.entriesOf(source))));
            }
        }
        FormerEntries list = new FormerEntries(other.entries());
        return isUnchanged.and(entry -> !Collections.disjoint(Sets.union(struckOut, replaced), list.namesOf(entry))
                || pastAnswers.contains(entry.item().key()));
    }

    private long lastNewsOf(String source) {
        return entriesOf(source).stream()
                .mapToLong(entry -> entry.since().place())
                .max()
                .orElse(-1);
    }

    /** Where a source first gave an answer, or -1. */
    long firstPlaceOf(String source) {
        return firstPlaces.getOrDefault(source, -1L);
    }

    /** Gives the sources that have ever given a value. */
    Set<String> sources() {
        return sources;
    }

    void hear(Word word) {
        if (word.fromRecord() && word.repeats(lastWords.put(word.source(), word))) {
            return;
        }
        turns++;
        resolution = null;
        now = word.time() == null ? now : Math.max(now, word.time());
        newToSequel.add(word);
        if (word.decides()) {
            decide(word);
            return;
        }
        List<ClaimEntry> before = entriesOf(word.source());
        if (word.source().equals(Word.OTHER_WRITER)) {
            strikeOut(word);
        } else {
            remove(word);
        }
        stateAll(word);

        List<ClaimEntry> after = entriesOf(word.source());
        if (topic == Topic.NAMES || topic == Topic.ADDRESSES) {
            if (!struckOut.isEmpty()) {
                struckOut.removeAll(new FormerEntries(after).promotedFrom(new FormerEntries(before)));
            }
            struckOut.addAll(new FormerEntries(before).replacedBy(new FormerEntries(after)));
        } else if (topic.isAboutSelf()) {
            struckOut.addAll(FormerEntries.ended(before, after));
        } else if (topic == Topic.DEATH && anyDeath(before) && !anyDeath(after)) {
            // An earlier release left no stamp on a death, so a source that stated it is taken for its source.
            claims.values().removeIf(Claim::isTheirs);
        }
        if (!topic.isList()) {
            rememberAnswers();
        } else if (topic != Topic.RECORDED && topic != Topic.CLINICAL_SEX) {
            rememberCleared(word, before);
        }
    }

    private void stateAll(Word word) {
        boolean isFirst = !firstPlaces.containsKey(word.source()) && word.fromRecord();
        Map<Claim.Key, List<Saying>> asserted = new LinkedHashMap<>();
        for (Saying saying : word.sayings()) {
            if (!saying.removes()) {
                asserted.computeIfAbsent(keyOf(word, saying), unused -> new ArrayList<>())
                        .add(saying);
                sources.add(word.source());
                if (requireNonNull(saying.item()).traits().grade() != Traits.Grade.UNKNOWN) {
                    firstPlaces.putIfAbsent(word.source(), word.place());
                }
            }
        }
        asserted.forEach((key, sayings) -> state(key, word, sayings, isFirst));
        if (claims.size() == asserted.size() && asserted.size() <= 1) {
            return; // there is no other claim to supersede
        }
        asserted.keySet().forEach(key -> claims.keySet().removeIf(key::supersedes));
        asserted.forEach((key, sayings) -> {
            if (!asserted.containsKey(key.asAnnounced())
                    && Iterables.any(sayings, saying -> saying.verb() == Saying.Verb.SET)) {
                claims.remove(key.asAnnounced()); // its whole answer no longer has it
            }
        });
    }

    private void rememberCleared(Word word, List<ClaimEntry> before) {
        for (Saying saying : word.sayings()) {
            if (saying.verb() == Saying.Verb.CLEAR) {
                before.stream()
                        .filter(entry -> saying.slot().equals(entry.saying().slot()))
                        .forEach(entry -> pastAnswers.add(entry.item().key()));
            }
        }
        if (!pastAnswers.isEmpty()) {
            claims.values().stream()
                    .filter(claim -> !claim.key().copy())
                    .flatMap(claim -> claim.entries().stream())
                    .forEach(entry -> pastAnswers.remove(entry.item().key()));
        }
    }

    private void decide(Word word) {
        undone = null;
        decidedAt = word.place();
        Since since = new Since(latest, word.place(), turns);
        List<Saying> chosen =
                word.sayings().stream().filter(saying -> !saying.removes()).toList();
        decision = chosen.isEmpty()
                ? null
                : new Claim(
                        Claim.Key.of(topic, word, chosen.get(0)),
                        Restatement.of(topic, List.of(), word, chosen, since),
                        Set.of(),
                        since,
                        UNDATED,
                        false,
                        false);
    }

    /** An answer that was announced stays so when it is repeated after its start, since that is no news. */
    private Claim.Key keyOf(Word word, Saying saying) {
        Claim.Key key = Claim.Key.of(topic, word, saying);
        Claim announced = topic.isAboutSelf() ? claims.get(key.asAnnounced()) : null;
        return announced != null
                        && announced.entries().stream()
                                .anyMatch(entry -> entry.item().equals(saying.item()))
                ? announced.key()
                : key;
    }

    /** Leaves out any answer whose period has not yet begun. */
    private List<Claim> begun(Collection<Claim> all) {
        List<Claim> begun = new ArrayList<>();
        for (Claim claim : all) {
            if (claim.key().announced()) {
                claim.asOf(now).ifPresent(begun::add);
            } else {
                begun.add(claim);
            }
        }
        return begun;
    }

    /** If this is the answer that applies: when another was announced that has yet to take its place. */
    private Optional<Since> announcedOver(String answer) {
        if (!topic.isAboutSelf()) {
            return Optional.empty();
        }
        return claims.values().stream()
                .filter(claim ->
                        claim.key().announced() && !claim.waitingAt(now).isEmpty())
                .map(Claim::since)
                .filter(announced -> Resolve.winner(begun(ofSources()))
                        .filter(winner -> topic.agrees(winner.answer(), answer)
                                && winner.since().compareTo(announced) <= 0)
                        .isPresent())
                .min(Comparator.naturalOrder());
    }

    /** What a source gives in its own right. */
    private List<ClaimEntry> entriesOf(String source) {
        List<ClaimEntry> entries = new ArrayList<>();
        for (Claim claim : claims.values()) {
            if (claim.key().source().equals(source) && !claim.key().copy() && !claim.isTheirs()) {
                entries.addAll(claim.entries());
            }
        }
        return entries;
    }

    private static boolean anyDeath(List<ClaimEntry> entries) {
        return entries.stream().anyMatch(entry -> entry.traits().isDeath());
    }

    private void state(Claim.Key key, Word word, List<Saying> sayings, boolean isFirst) {
        if (datesWhatWasAdopted(key, word, sayings)) {
            claims.remove(key);
            withdrawn.remove(key);
        }
        Claim standing = claims.get(key);
        Claim before = standing == null ? withdrawn.get(key) : standing;
        List<ClaimEntry> had = standing == null ? List.of() : standing.entries();
        long given = UNDATED;
        for (Saying saying : sayings) {
            given = saying.given() == null ? given : Math.max(given, saying.given());
        }
        boolean doubtful = isFirst && given == UNDATED && !key.announced();
        Since since =
                since(word, given, (doubtful && isStale(key, word, sayings)) || mayHaveBeenOverruled(word, sayings));
        List<ClaimEntry> entries = Restatement.of(topic, had, word, sayings, since);
        Set<String> kinds = new HashSet<>(standing == null ? Set.of() : standing.kinds());
        kinds.addAll(new FormerEntries(entries).gapsFilled());
        String answer = Claim.answerOf(entries);
        boolean repeats = before != null && topic.agrees(before.answer(), answer);
        if (before != null
                && repeats
                && (given <= before.given() || since.time() <= before.since().time())) {
            claims.put(
                    key,
                    new Claim(
                            key,
                            entries,
                            kinds,
                            before.since(),
                            Math.max(given, before.given()),
                            before.adopted(),
                            false));
        } else {
            if (standing != null && key.copy() && isConfirmed(standing)) {
                claims.remove(key); // the value is no longer the copy's to correct, so it gives up its seniority
            }
            // Agreeing with the answer that applies is no news against one that is to follow it.
            Since news = announcedOver(answer)
                    .filter(announced -> !key.announced() && announced.compareTo(since) < 0)
                    .orElse(since);
            claims.put(key, new Claim(key, entries, kinds, news, given, word.basis() == Word.Basis.ADOPTED, false));
        }
        if (!doubtful && (!key.copy() || !word.fromRecord()) && !struckOut.isEmpty()) {
            entries.stream()
                    .filter(entry -> entry.since().equals(since))
                    .map(new FormerEntries(entries)::keysOf)
                    .forEach(keys -> keys.forEach(struckOut::remove));
        } else if (doubtful && topic.isList() && !key.copy() && !pastAnswers.isEmpty()) {
            entries.stream()
                    .map(entry -> entry.item().key())
                    .filter(pastAnswers::contains)
                    .forEach(past -> struckOut.addAll(FormerEntries.inEitherRole(past)));
        }
    }

    /** After a restore, a claim that was taken from a stamp has no time until the record that made it comes again. */
    private boolean datesWhatWasAdopted(Claim.Key key, Word word, List<Saying> sayings) {
        Claim adopted = claims.get(key);
        return word.basis() == Word.Basis.RESENT
                && !topic.isList()
                && topic != Topic.SEX_AT_BIRTH
                && adopted != null
                && adopted.adopted()
                && adopted.entries().stream()
                        .map(ClaimEntry::item)
                        .toList()
                        .equals(sayings.stream().map(Saying::item).toList());
    }

    /** A death has no stamp, so after a restore what the server says against a resent one may be an operator's decision. */
    private boolean mayHaveBeenOverruled(Word word, List<Saying> sayings) {
        return topic == Topic.DEATH
                && word.basis() == Word.Basis.RESENT
                && claims.values().stream()
                        .anyMatch(claim -> claim.isTheirs()
                                && !topic.agrees(
                                        claim.answer(),
                                        requireNonNull(sayings.get(0).item())
                                                .traits()
                                                .answer()));
    }

    /** When the answer was given, else when it was sent, and never later than that. A table is as fresh as the latest. */
    private Since since(Word word, long given, boolean stale) {
        long sent = word.time() == null ? latest : word.time();
        latest = Math.max(latest, sent);
        return new Since(stale ? Since.STALE : given == UNDATED ? sent : Math.min(given, sent), word.place(), turns);
    }

    /** Whether a source's first, undated word may be a copy that was made before the answer changed. */
    private boolean isStale(Claim.Key key, Word word, List<Saying> sayings) {
        boolean echoes = word.echoes();
        if (claims.isEmpty() && pastAnswers.isEmpty()) {
            return echoes && topic.isList();
        } else if (topic.isList()) {
            return echoes
                    || claims.values().stream()
                            .anyMatch(claim -> claim.adopted() && !claim.key().copy());
        }
        String answer = Claim.answerOf(Restatement.of(topic, List.of(), word, sayings, Since.NEVER));
        return isOvertaken(answer, key.rank(), winner -> echoes || winner.adopted());
    }

    /** Whether another answer, of this rank or better, stands in place of this one or casts doubt on it. */
    private boolean isOvertaken(String answer, Rank rank, Predicate<Claim> castsDoubt) {
        boolean wasReplaced = pastAnswers.contains(answer)
                || (topic == Topic.DEATH && pastAnswers.stream().anyMatch(past -> past.startsWith(answer)));
        return Resolve.winner(begun(ofSources()))
                .filter(Claim::fillsTheGap)
                .map(winner -> winner.rank().compareTo(rank) >= 0
                        && !topic.agrees(winner.answer(), answer)
                        && (wasReplaced || castsDoubt.test(winner)))
                .orElse(wasReplaced);
    }

    private void remove(Word word) {
        if (!Iterables.any(word.sayings(), Saying::removes)) {
            return;
        }
        Removals removals = new Removals(topic);
        removals.hear(word, saying -> true);
        for (Claim claim : List.copyOf(claims.values())) {
            if (claim.key().source().equals(word.source()) && !claim.isCleared()) {
                Claim rest = claim.keeping(entry -> removals.lastOf(claim.key(), entry) == Removals.NEVER);
                if (rest.isCleared()) {
                    withdrawn.put(claim.key(), claims.remove(claim.key()));
                    if (word.sayings().stream().noneMatch(saying -> saying.verb() == Saying.Verb.CLEAR)) {
                        pastAnswers.remove(claim.answer()); // it was taken back, not replaced
                    }
                } else {
                    claims.put(claim.key(), rest);
                }
            }
        }
        word.sayings().stream()
                .filter(saying ->
                        saying.verb() == Saying.Verb.CLEAR && !word.isCopy(saying) && topic != Topic.SEX_AT_BIRTH)
                .forEach(saying -> clear(word, saying));
    }

    /** A source that never knew a person's identity or pronouns cannot take away what they told another. */
    private void clear(Word word, Saying saying) {
        Claim.Key key = Claim.Key.of(topic, word, saying);
        Claim before = withdrawn.remove(key);
        Since since = since(word, UNDATED, before == null && topic.isAboutSelf());
        claims.putIfAbsent(
                key,
                new Claim(key, List.of(), before == null ? Set.of() : before.kinds(), since, UNDATED, false, false));
    }

    /** Another writer's word retracts what it removed, whoever gave it, and then lists all that is its own. */
    private void strikeOut(Word word) {
        word.sayings().stream()
                .filter(Saying::removes)
                .forEach(saying -> struckOut.addAll(
                        FormerEntries.inEitherRole(requireNonNull(saying.item()).key())));
        if (decision != null
                && decision.entries().stream().anyMatch(entry -> word.sayings().stream()
                        .anyMatch(saying -> saying.removes()
                                && entry.item()
                                        .key()
                                        .equals(requireNonNull(saying.item()).key())))) {
            undone = decision;
            decision = null;
        }
        for (Claim claim : List.copyOf(claims.values())) {
            if (claim.isTheirs()) {
                withdrawn.put(claim.key(), claims.remove(claim.key()));
            }
        }
    }

    private boolean isConfirmed(Claim copy) {
        return topic == Topic.SEX_AT_BIRTH
                && claims.values().stream()
                        .anyMatch(other -> !other.key().copy()
                                && other.rank() == copy.rank()
                                && other.answer().equals(copy.answer()));
    }

    private void rememberAnswers() {
        Rank highest = Resolve.winner(begun(ofSources())).map(Claim::rank).orElse(Rank.UNKNOWN);
        for (Claim claim : begun(claims.values())) {
            if (claim.rank().compareTo(highest) >= 0 && !claim.since().isStale()) {
                pastAnswers.add(claim.answer());
                for (ClaimEntry entry : claim.entries()) {
                    if (entry.traits().ended()) {
                        pastAnswers.add(entry.traits().answer());
                    }
                }
            }
        }
    }
}
