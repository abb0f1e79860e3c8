package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Occurrences;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** Applies one version of a report's results to the stored ones. Each result keeps the newest word on it. */
final class Results {
    private final Orders orders;
    private final Folder folder;
    private final Care.Order order;
    private final StoredResults stored;
    private final Card card;
    private final boolean isOlder;
    private final String issued;
    private final Set<String> mentioned = new HashSet<>();
    /** The isolates whose finished organism this version changes. */
    private final Set<String> renamed = new HashSet<>();

    private final List<Revision.Reach> reaches = new ArrayList<>();

    private boolean anyWereOlder;
    private boolean anyChanged;
    private int addenda;

    /** @param isOlder the report has a newer version, so only results that are final count */
    Results(Orders orders, Care.Order order, Register.Filed<DiagnosticReport> filed, boolean isOlder) {
        this.orders = orders;
        this.stored = StoredResults.of(orders.folder(), filed);
        this.folder = stored.folder();
        this.order = order;

        this.card = filed.card();
        this.isOlder = isOlder;
        this.issued = Age.text(order.facts().issued());
    }

    boolean anyWereOlder() {
        return anyWereOlder;
    }

    boolean anyChanged() {
        return anyChanged;
    }

    boolean wereAllAddenda() {
        return addenda > 0 && addenda == order.results().size();
    }

    /** Returns the reach of whichever result leaves least of what was stored. */
    Revision.Reach reach() {
        return reaches.stream().max(Comparator.naturalOrder()).orElse(Revision.Reach.WHOLE);
    }

    boolean anyStand() {
        return !stored.standing().isEmpty();
    }

    /** The results of this version that would replace nothing, each with the stored one that it means. */
    IdentityHashMap<Care.Result, ResultMatch.Held> stale() {
        IdentityHashMap<Care.Result, ResultMatch.Held> stale = new IdentityHashMap<>();
        for (List<Care.Result> ofOneTest : byTest()) {
            stale.putAll(new ResultMatch(order, isOlder).of(ofOneTest, stored.ofTest(testOf(ofOneTest.get(0)))));
        }
        stale.entrySet().removeIf(match -> !new Revision(order, match.getKey(), match.getValue())
                .isStale(isOlder, folder.isOvertaken(match.getValue().observation())));
        return stale;
    }

    private Collection<List<Care.Result>> byTest() {
        return order.results().stream()
                .collect(Collectors.groupingBy(result -> result.part().key(), LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    void apply(List<Optional<Reference>> specimens) {
        Set<String> inDoubt = new HashSet<>();
        for (List<Care.Result> ofOneTest : byTest()) {
            String test = testOf(ofOneTest.get(0));

            IdentityHashMap<Care.Result, ResultMatch.Held> matches =
                    new ResultMatch(order, isOlder).of(ofOneTest, stored.ofTest(test));
            Iterator<String> freeNames = stored.freeNames(test).iterator();
            for (Care.Result result : ofOneTest) {
                ResultMatch.Held held = matches.get(result);
                if (held == null && !isWanted(result)) {
                    continue;
                } else if (held == null) {
                    String name = freeNames.next();
                    if (order.supersedes() || !result.facts().timed()) {
                        inDoubt.add(order.supersedes() ? name.substring(0, name.indexOf('^', 1) + 1) : test + "#");
                    }
                    held = new ResultMatch.Held(
                            name, folder.create(new Observation(), card.key() + name), Card.Result.NONE);
                }
                int own = specimens.size() == 1 ? 0 : result.facts().specimen();
                apply(
                        result,
                        held,
                        own < 0 || own >= specimens.size()
                                ? null
                                : specimens.get(own).orElse(null));
            }
        }
        if (!isOlder && inDoubt.stream().anyMatch(test -> leavesOut(name -> name.startsWith(test)))) {
            folder.findings()
                    .irregular(
                            "OBX-1",
                            "neither OBX-1, OBX-4 nor OBX-14 says that this replaces a stored result of its test; kept beside it");
        }
        if (!renamed.isEmpty()
                && leavesOut(name ->
                        renamed.contains(Organisms.isolateOf(card.results().getOrDefault(name, Card.Result.NONE))))) {
            folder.findings()
                    .irregular(
                            "OBX-4",
                            "an organism has changed, but not every result with its OBX-4 was sent again; those stay with it");
        }
    }

    /** Whether the report has a result with such a name that this version does not mention. */
    private boolean leavesOut(Predicate<String> names) {
        return stored.noted(names).stream()
                .map(ResultMatch.Held::observation)
                .anyMatch(held -> !mentioned.contains(held.getIdPart())
                        && held.getStatus() != ObservationStatus.ENTEREDINERROR
                        && held.getStatus() != ObservationStatus.CANCELLED);
    }

    /** A final report drops the preliminary results that it leaves out. */
    void dropPreliminaries() {
        Predicate<Observation> isLeftOut =
                held -> Revision.UNFINISHED.contains(held.getStatus()) && !mentioned.contains(held.getIdPart());
        stored.listed(isLeftOut).stream()
                .filter(this::isNoNewer)
                .flatMap(held -> held.finished().stream())
                .forEach(this::save);
        end(ObservationStatus.CANCELLED, isLeftOut).forEach(stored::unlist);
    }

    /** A cancelled or deleted report takes its results with it. */
    void cancel(ObservationStatus status) {
        for (ResultMatch.Held held : stored.listed(result -> !folder.isOvertaken(result))) {
            TextHistory history = TextHistory.of(held);
            TextHistory since = history.withLate(TextVersion.whole(issued, Text.NONE));
            if (!isNoNewer(held) && !since.text().isEmpty() && !since.versions().equals(history.versions())) {
                save(held.reading(since));
            }
        }
        end(status, held -> true);
    }

    private boolean isNoNewer(ResultMatch.Held held) {
        return Age.of(issued, held.note().issued()).unless(folder.isOvertaken(held.observation())) != Age.OLDER;
    }

    private void save(ResultMatch.Held held) {
        card.results().replace(held.name(), held.note());
        folder.save(held.observation(), "", "OBR-25");
    }

    private List<Observation> end(ObservationStatus status, Predicate<Observation> which) {
        List<Observation> ended = new ArrayList<>();
        for (ResultMatch.Held held : stored.listed(which)) {
            Observation observation = held.observation();
            if (isNoNewer(held)) {
                boolean isFinished = !Revision.UNFINISHED.contains(observation.getStatus())
                        && observation.getStatus() != ObservationStatus.CANCELLED;
                if (!held.name().isEmpty() && isFinished) {
                    card.results().put(held.name(), held.note().ended(issued, ObservationValues.digest(observation)));
                }
                folder.save(observation.setStatus(status), "", "OBR-25");
                ended.add(observation);
            }
        }
        return ended;
    }

    /**
     * Whether to keep a result that we never had. A withdrawal is kept if it has a time, in case what it withdraws
     * comes late.
     */
    private boolean isWanted(Care.Result result) {
        ObservationStatus status = result.part().resource().getStatus();
        return !wasCancelledSince()
                && !(isOlder && Revision.UNFINISHED.contains(status))
                && (status != ObservationStatus.ENTEREDINERROR || !issued.isEmpty());
    }

    private boolean wasCancelledSince() {
        return isOlder
                && card.state().containsKey(Reports.CANCELLED)
                && Age.of(issued, card.state(Reports.CANCELLED)) != Age.NEWER;
    }

    private void apply(Care.Result result, ResultMatch.Held held, @Nullable Reference specimen) {
        Observation observation = held.observation();
        Revision revision = new Revision(order, result, held);
        mentioned.add(observation.getIdPart());
        reaches.add(revision.reach());
        boolean isOvertaken = folder.isOvertaken(observation);
        if (observation.hasStatus() && (wasCancelledSince() || revision.isStale(isOlder, isOvertaken))) {
            anyWereOlder = true;
            orders.results().put(result, Orders.referenceTo(observation));
            if (!isOvertaken && !wasCancelledSince()) {
                revision.underlie().ifPresent(note -> keep(result, held, note));
            }
            return;
        }
        if (revision.leavesLinesInDoubt()) {
            folder.findings()
                    .irregular(
                            "OBX-1", "one line corrects or withdraws a text that had several; taken as the whole text");
        }
        if (revision.bringsBackOnlyAPart()) {
            folder.findings()
                    .irregular(
                            "OBX-1", "the text that this adds to was cancelled or withdrawn, and does not come back");
        }
        if (held.note().isOrganism() && revision.changesAFinishedValue()) {
            renamed.add(Organisms.isolateOf(held.note()));
        }
        if (revision.isUnmarkedAddendum()) {
            folder.findings().irregular("OBX-11", Addenda.WARNING);
            addenda++;
        }
        String before = observation.getStatus() + ObservationValues.digest(observation);
        Card.Result note = revision.replace();
        anyChanged |= !before.equals(observation.getStatus() + ObservationValues.digest(observation));
        observation.setSpecimen(specimen == null ? observation.getSpecimen() : specimen.copy());
        observation.setEncounter(
                orders.encounter() == null
                        ? observation.getEncounter()
                        : orders.encounter().copy());
        keep(result, held, note);
        if (!result.facts().joins().isEmpty()) {
            dropHalf(
                    StringUtils.removeStart(result.facts().joins(), order.part().key())
                            + held.name().substring(held.name().lastIndexOf('#')),
                    observation);
        }
    }

    /** An earlier release stored a diastolic pressure by itself, where a correction would not reach it. */
    private void dropHalf(String name, Observation whole) {
        stored.find(name)
                .filter(half -> !half.getIdPart().equals(whole.getIdPart()) && !half.hasComponent())
                .ifPresent(half -> {
                    folder.save(half.setStatus(ObservationStatus.ENTEREDINERROR), "", "OBX");
                    stored.unlist(half);
                });
    }

    private void keep(Care.Result result, ResultMatch.Held held, Card.Result note) {
        Observation observation = held.observation();
        folder.save(observation, card.key() + held.name(), result.part().field())
                .ifPresent(reference -> {
                    card.results().put(held.name(), note);
                    orders.results().put(result, reference);
                    if (observation.getStatus() == ObservationStatus.ENTEREDINERROR) {
                        stored.unlist(observation);
                    } else {
                        stored.list(observation);
                    }
                });
    }

    /** The end of the key that this test's results have, which is that of the code that it first came with. */
    private String testOf(Care.Result result) {
        String own = StringUtils.removeStart(result.part().key(), order.part().key());
        String test = Stream.concat(Stream.of(own), result.facts().tests().stream())
                .map(name -> card.state().getOrDefault(name, name))
                .filter(name -> stored.find(Occurrences.key(name, 1))
                        .filter(held -> name.equals(own)
                                || TestCodes.same(
                                        held.getCode(), result.part().resource().getCode()))
                        .isPresent())
                .findFirst()
                .orElse(own);
        result.facts().tests().stream().filter(name -> !name.equals(test)).forEach(name -> card.state()
                .putIfAbsent(name, test));
        return test;
    }
}
