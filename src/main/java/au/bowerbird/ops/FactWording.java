package au.bowerbird.ops;

import au.bowerbird.change.Decidable;
import au.bowerbird.change.Fact;
import au.bowerbird.journal.Conflicts;
import au.bowerbird.ledger.Account;
import au.bowerbird.ledger.ClaimEntry;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Place;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Slots;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.ledger.Word;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.PatientDetail.Said;
import au.bowerbird.portrait.Labels;
import au.bowerbird.portrait.Portrait;
import com.google.common.collect.ImmutableMap;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Words one patient's facts for an operator.
 *
 * @param sources gives a source of the ledger's its name
 * @param received when a record came, if the journal still has it
 */
record FactWording(
        Lineage lineage,
        List<Conflicts.Open> conflicts,
        boolean withFormer,
        UnaryOperator<String> sources,
        Function<Long, Optional<Instant>> received) {
    private static final int MOST_HISTORY = 200;
    /** These facts are folded away, since their past values can out someone. */
    private static final Set<Topic> FOLDED =
            EnumSet.of(Topic.NAMES, Topic.GENDER_IDENTITY, Topic.PRONOUNS, Topic.GENDER, Topic.RECORDED);

    private static final Map<Topic, String> LABELS = ImmutableMap.<Topic, String>builder()
            .put(Topic.NAMES, PatientFact.NAMES.label())
            .put(Topic.PRONOUNS, PatientFact.PRONOUNS.label())
            .put(Topic.GENDER_IDENTITY, PatientFact.GENDER_IDENTITY.label())
            .put(Topic.SEX_AT_BIRTH, PatientFact.SEX_AT_BIRTH.label())
            .put(Topic.GENDER, PatientFact.GENDER.label())
            .put(Topic.RECORDED, PatientFact.RECORDED.label())
            .put(Topic.CLINICAL_SEX, PatientFact.CLINICAL_SEX.label())
            .put(Topic.BIRTH_DATE, PatientFact.BIRTH_DATE.label())
            .put(Topic.DEATH, "Death")
            .put(Topic.INDIGENOUS_STATUS, PatientFact.INDIGENOUS_STATUS.label())
            .put(Topic.LANGUAGE, PatientFact.LANGUAGE.label())
            .put(Topic.ADDRESSES, PatientFact.ADDRESSES.label())
            .put(Topic.TELECOMS, PatientFact.TELECOMS.label())
            .put(Topic.MULTIPLE_BIRTH, "Multiple birth")
            .put(Topic.MEDICARE, "Medicare number")
            .put(Topic.DVA, "DVA number")
            .put(Topic.ACTIVE, "Deleted")
            .buildOrThrow();

    /** Lists the facts that have a history, or that can be decided. */
    List<PatientDetail.Fact> facts() {
        return LABELS.entrySet().stream()
                .map(topic -> fact(topic.getKey(), topic.getValue()))
                .filter(fact -> fact.decidable() || !fact.history().isEmpty())
                .toList();
    }

    private PatientDetail.Fact fact(Topic topic, String label) {
        var bearing = Portrait.lineageFor(topic, lineage);
        var account = Account.of(bearing, topic);
        var name = topic == Topic.GENDER
                ? "administrative-sex"
                : topic == Topic.RECORDED ? Fact.RECORDED.id() : Words.of(topic);
        var current = account.standing().stream()
                .map(ClaimEntry::traits)
                .filter(FactWording::isCurrent)
                .map(Traits::answer)
                .collect(Collectors.toSet());
        Predicate<Item> isShown = item -> withFormer
                || !FOLDED.contains(topic)
                || (isCurrent(item.traits()) && current.contains(item.traits().answer()));
        var standing = account.standing().stream().map(ClaimEntry::item).toList();
        return new PatientDetail.Fact(
                name,
                label,
                labels(topic, standing, isShown),
                hidden(standing, isShown),
                account.why(),
                Decidable.named(name).isPresent(),
                !bearing.decided(topic).isEmpty(),
                conflicts.stream()
                        .filter(open -> open.fact().equals(name))
                        .findFirst()
                        .map(open -> sources.apply(open.other().source()) + " says "
                                + open.other().label())
                        .orElse(null),
                account.claims().stream()
                        .map(claim -> new PatientDetail.Claim(said(topic, claim, isShown), claim.stands(), claim.why()))
                        .toList(),
                account.history().stream()
                        .limit(MOST_HISTORY)
                        .map(event -> said(topic, event, isShown))
                        .toList(),
                Math.max(0, account.history().size() - MOST_HISTORY));
    }

    /** A claim with no entries was cleared by its source, or else all that it gave has since been replaced. */
    private Said said(Topic topic, Account.Position claim, Predicate<Item> isShown) {
        if (!claim.entries().isEmpty()) {
            return said(
                    topic,
                    claim.word(),
                    "said",
                    claim.entries().stream().map(ClaimEntry::item).toList(),
                    claim.entries().stream().map(ClaimEntry::saying).toList(),
                    isShown);
        }
        var given = claim.word().sayings().stream()
                .filter(saying -> !saying.removes())
                .map(Saying::item)
                .filter(Objects::nonNull)
                .toList();
        return said(
                topic,
                claim.word(),
                given.isEmpty() ? "cleared" : "since-replaced",
                given,
                claim.word().sayings(),
                isShown);
    }

    private Said said(Topic topic, Account.Event event, Predicate<Item> isShown) {
        var sayings = event.word().sayings();
        var given = sayings.stream().filter(saying -> !saying.removes()).toList();
        var shown = given.isEmpty() ? sayings : given;
        return said(
                topic,
                event.word(),
                actionOf(event, given.isEmpty()),
                shown.stream().map(Saying::item).filter(Objects::nonNull).toList(),
                shown,
                isShown);
    }

    private Said said(
            Topic topic, Word word, String action, List<Item> items, List<Saying> sayings, Predicate<Item> isShown) {
        Long record = word.fromRecord() ? Place.recordAt(word.place()) : null;
        var at = record == null ? Optional.<Instant>empty() : received.apply(record);
        return new Said(
                sources.apply(word.source()),
                record,
                record != null && at.isEmpty(),
                sayings.stream()
                        .map(Saying::field)
                        .filter(field -> !field.isEmpty())
                        .distinct()
                        .collect(Collectors.joining(", ")),
                at.or(() -> Optional.ofNullable(word.time()).map(Instant::ofEpochMilli))
                        .orElse(null),
                action,
                labels(topic, items, isShown),
                hidden(items, isShown),
                word.note());
    }

    private static String actionOf(Account.Event event, boolean onlyRemoves) {
        var word = event.word();
        if (!word.fromRecord()) {
            return onlyRemoves ? "found-removed" : "found";
        } else if (word.sayings().stream().anyMatch(saying -> Slots.isDecision(saying.slot()))) {
            return onlyRemoves ? "withdrew-the-decision" : "decided";
        } else if (onlyRemoves) {
            return word.sayings().stream().allMatch(saying -> saying.verb() == Saying.Verb.WITHDRAW)
                    ? "left-out"
                    : "cleared";
        }
        return event.repeats() ? "repeated" : "said";
    }

    private static boolean isCurrent(Traits traits) {
        return !traits.isFormer() && !traits.ended();
    }

    private static List<String> labels(Topic topic, List<Item> items, Predicate<Item> isShown) {
        return items.stream()
                .filter(isShown)
                .map(item -> Labels.of(topic, item))
                .distinct()
                .toList();
    }

    private static int hidden(List<Item> items, Predicate<Item> isShown) {
        return (int) items.stream().filter(isShown.negate()).count();
    }
}
