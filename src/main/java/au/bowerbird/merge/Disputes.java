package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Decidable;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.ledger.ClaimEntry;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Slots;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.ledger.Word;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.portrait.FactElements;
import au.bowerbird.portrait.Labels;
import au.bowerbird.portrait.Portrait;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;

/** Tells the operator where a record and the other sources disagree. It decides nothing. */
final class Disputes {
    private static final Map<Topic, String> WATCHED = new EnumMap<>(Map.of(
            Topic.GENDER_IDENTITY,
            Fact.GENDER_IDENTITY.id(),
            Topic.PRONOUNS,
            Fact.PRONOUNS.id(),
            Topic.GENDER,
            "administrative sex",
            Topic.BIRTH_DATE,
            "birth date"));

    private final Draft draft;
    private final Portrait portrait;
    private final Map<Topic, Word> words;
    private final Map<Topic, List<ClaimEntry>> before = new EnumMap<>(Topic.class);

    /** Made before the dossier hears the words. */
    Disputes(Draft draft, Portrait portrait, Map<Topic, Word> words) {
        this.draft = draft;
        this.portrait = portrait;
        this.words = words;
        words.keySet().stream().filter(Topic::isAboutSelf).forEach(topic -> before.put(topic, portrait.resolve(topic)));
    }

    void report() {
        words.forEach((topic, word) -> {
            if (topic == Topic.SEX_AT_BIRTH) {
                retraction(word);
            } else if (topic == Topic.DEATH) {
                death(word);
            } else if (topic == Topic.NAMES && !portrait.dossier().isRepeat(topic, word)) {
                names(word);
            } else if (WATCHED.containsKey(topic) && !portrait.dossier().isRepeat(topic, word)) {
                answer(topic, word);
            }
        });
    }

    /** Warns of two known sexes at birth. */
    static void sexAtBirth(Draft draft, Portrait portrait, String field) {
        portrait.lineage().dissent().ifPresent(other -> draft.findings()
                .conflict(
                        field,
                        "sex at birth is "
                                + describe(portrait.resolve(Topic.SEX_AT_BIRTH).get(0)) + ", not " + describe(other)));
        conflict(draft, portrait, Decidable.SEX_AT_BIRTH);
    }

    /** Another writer, too, may have undone or contradicted a decision, so this looks whatever the record says. */
    static void decisions(Draft draft, Portrait portrait) {
        Stream.of(Decidable.values())
                .filter(fact -> portrait.lineage()
                        .dossiers()
                        .anyMatch(dossier -> dossier.mayHaveBeenDecided(Topic.valueOf(fact.name()))))
                .forEach(fact -> conflict(draft, portrait, fact));
    }

    /** Gives a patient's conflict to an operator, or closes it. */
    private static void conflict(Draft draft, Portrait portrait, Decidable fact) {
        Topic topic = Topic.valueOf(fact.name());
        Patient patient = (Patient) portrait.resource();
        Conflict.Side other = FactElements.isRetired(patient)
                ? null
                : portrait.lineage()
                        .openDissent(topic)
                        .map(entry -> sideOf(topic, entry))
                        .or(() ->
                                portrait.lineage().clearedAgainstDecision(topic).map(Disputes::noValueFrom))
                        .orElse(null);
        if (other != null) {
            draft.conflicts()
                    .add(new Conflict(
                            MergedPatients.businessKey(patient),
                            portrait.resolve(topic).stream()
                                    .findFirst()
                                    .map(kept -> sideOf(topic, kept))
                                    .orElse(noValueFrom(Word.OTHER_WRITER)),
                            other,
                            fact.id()));
        } else {
            Set<String> sources = portrait.lineage()
                    .dossiers()
                    .flatMap(dossier -> dossier.sourcesOf(topic).stream())
                    .collect(Collectors.toSet());
            draft.agreements().add(new LedgerChange.Agreement(MergedPatients.businessKey(patient), sources, fact.id()));
        }
    }

    private void answer(Topic topic, Word word) {
        List<ClaimEntry> shown = portrait.resolve(topic).stream()
                .filter(entry -> isAnswer(entry.traits()))
                .toList();
        Set<String> standing =
                shown.stream().map(entry -> entry.traits().answer()).collect(Collectors.toSet());
        List<Saying> said = word.sayings().stream()
                .filter(saying -> !saying.removes()
                        && isAnswer(requireNonNull(saying.item()).traits()))
                .toList();
        Set<String> answers = said.stream()
                .map(saying -> requireNonNull(saying.item()).traits().answer())
                .collect(Collectors.toSet());
        if (said.isEmpty() || word.isCopy(said.get(0))) {
            return;
        }
        String field = said.get(0).field();
        String fact = "the " + WATCHED.get(topic) + " from ";
        if (answers.stream().noneMatch(answer -> standing.stream().anyMatch(other -> topic.agrees(answer, other)))) {
            shown.stream()
                    .filter(entry -> !entry.source().equals(word.source()))
                    .findFirst()
                    .ifPresent(entry -> draft.findings()
                            .conflict(
                                    field,
                                    fact + entry.source() + " is " + Findings.quote(label(entry))
                                            + ", which stays; this answer is not known to be newer, or ranks lower"));
            return;
        }
        for (ClaimEntry entry : before.getOrDefault(topic, List.of())) {
            String answer = entry.traits().answer();
            if (!entry.source().equals(word.source())
                    && isAnswer(entry.traits())
                    && !answers.contains(answer)
                    && (entry.isTheirs() || !standing.contains(answer))) {
                draft.findings()
                        .conflict(
                                field,
                                fact + entry.source() + " was " + Findings.quote(label(entry))
                                        + (entry.isTheirs() ? "; both are kept" : "; this answer replaces it"));
            }
        }
    }

    private void names(Word word) {
        Set<String> shown = portrait.resolve(Topic.NAMES).stream()
                .map(entry -> entry.item().key())
                .collect(Collectors.toSet());
        word.sayings().stream()
                .filter(saying -> saying.item() != null
                        && !word.isCopy(saying)
                        && saying.verb() == Saying.Verb.SET
                        && !shown.contains(saying.item().key()))
                .forEach(saying -> draft.findings()
                        .conflict(saying.field(), "a name is left out, since it is, or may be, one that was replaced"));
    }

    /** A merged patient's death only fills a gap, and must not go unseen when there is none. */
    static void mergedDeath(Draft draft, Portrait portrait, String field) {
        Predicate<List<ClaimEntry>> died =
                entries -> entries.stream().anyMatch(entry -> entry.traits().isDeath());
        if (!died.test(portrait.resolve(Topic.DEATH))
                && portrait.lineage()
                        .dossiers()
                        .skip(1)
                        .anyMatch(dossier -> died.test(Lineage.of(dossier).resolve(Topic.DEATH)))) {
            draft.findings()
                    .conflict(
                            field,
                            "a merged patient is recorded as dead and the survivor as alive, which stays; if they have died, send that under the survivor's number");
        }
    }

    private void death(Word word) {
        Saying said = word.sayings().get(0);
        boolean statesDeath = said.item() != null && said.item().traits().isDeath();
        ClaimEntry shown = portrait.resolve(Topic.DEATH).stream().findFirst().orElse(null);
        boolean died = shown != null && shown.traits().isDeath();
        if (shown != null
                && died != statesDeath
                && Slots.isDecision(shown.saying().slot())) {
            draft.findings().conflict(said.field(), "an operator has decided otherwise, and that stays");
        } else if (shown != null && died && !statesDeath) {
            draft.findings()
                    .conflict(
                            said.field(),
                            shown.isTheirs()
                                    ? "the death came from another writer or an earlier release; a source clears it by stating it and then taking it back"
                                    : "the death came from " + shown.source() + ", and only that source can clear it");
        } else if (statesDeath && !died) {
            draft.findings()
                    .leftOut(
                            said.field(),
                            "the death is before the birth, was already taken back, or is a copy that a better source denies");
        }
    }

    private void retraction(Word word) {
        for (Saying saying : word.sayings()) {
            if (saying.removes()
                    && saying.verb() != Saying.Verb.WITHDRAW
                    && !Slots.isSexField(saying.slot())
                    && saying.instance().isEmpty()) {
                String named =
                        saying.item() == null ? "" : saying.item().traits().answer();
                portrait.resolve(Topic.SEX_AT_BIRTH).stream()
                        .filter(entry -> !entry.source().equals(word.source())
                                && (named.isEmpty()
                                        || named.equals(entry.traits().answer())))
                        .forEach(entry -> draft.findings()
                                .conflict(
                                        saying.field(),
                                        "the sex at birth came from " + entry.source()
                                                + ", and only that source can retract it"));
            }
        }
    }

    private static boolean isAnswer(Traits traits) {
        return !traits.ended() && traits.grade() != Traits.Grade.UNKNOWN;
    }

    private static String describe(ClaimEntry entry) {
        String slot = entry.saying().slot();
        String how = Slots.isDecision(slot)
                ? "decided by "
                : Slots.isSexField(slot) ? "from the sex field of " : "stated by ";
        return label(entry) + " (" + how + entry.source() + (entry.inherited() ? ", of a merged patient)" : ")");
    }

    private static Conflict.Side sideOf(Topic topic, ClaimEntry entry) {
        String code = entry.item().copy() instanceof Extension extension
                ? Traits.concept(extension, "value").getCodingFirstRep().getCode()
                : null;
        return new Conflict.Side(requireNonNullElse(code, ""), Labels.of(topic, entry.item()), entry.source());
    }

    private static Conflict.Side noValueFrom(String source) {
        return new Conflict.Side("", "No value", source);
    }

    private static String label(ClaimEntry entry) {
        return entry.item().copy() instanceof Extension extension && !extension.hasExtension(Traits.GENDER)
                ? new Answer(Traits.concept(extension, "value")).label()
                : entry.traits().answer();
    }
}
