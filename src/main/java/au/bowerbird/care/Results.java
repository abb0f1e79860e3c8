package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.ResultFacts;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/** One version of a report's results onto the stored ones. Each result keeps the newest word on it. */
final class Results {
    private static final Set<ObservationStatus> UNFINISHED =
            Set.of(ObservationStatus.REGISTERED, ObservationStatus.PRELIMINARY);

    private final Orders orders;
    private final Folder folder;
    private final Care.Order order;
    private final DiagnosticReport report;
    private final Card card;
    private final boolean isOlder;
    private final String issued;
    private final Set<String> mentioned = new HashSet<>();
    private boolean anyWereOlder;

    /** @param isOlder the report has a newer version, so only results that are final count */
    Results(Orders orders, Care.Order order, Register.Filed<DiagnosticReport> filed, boolean isOlder) {
        this.orders = orders;
        this.folder = orders.folder();
        this.order = order;
        this.report = filed.resource();
        this.card = filed.card();
        this.isOlder = isOlder;
        this.issued = Age.text(order.facts().issued());
    }

    boolean anyWereOlder() {
        return anyWereOlder;
    }

    void apply(List<Optional<Reference>> specimens) {
        for (List<Care.Result> ofOneTest : order.results().stream()
                .collect(Collectors.groupingBy(result -> result.part().key(), LinkedHashMap::new, Collectors.toList()))
                .values()) {
            String test = testOf(ofOneTest.get(0));
            List<ResultMatch.Held> stored = stored(test);
            IdentityHashMap<Care.Result, ResultMatch.Held> matches = ResultMatch.of(ofOneTest, stored, isOlder);
            int count = stored.size();
            for (Care.Result result : ofOneTest) {
                ResultMatch.Held held = matches.get(result);
                if (held == null && !isWanted(result)) {
                    continue;
                } else if (held == null) {
                    if (stored.size() > ofOneTest.size()
                            && result.part().resource().getStatus() == ObservationStatus.CORRECTED) {
                        folder.findings()
                                .irregular(
                                        "OBX-1",
                                        "neither OBX-1, OBX-4 nor OBX-14 says which result of this test is corrected; kept beside them");
                    }
                    String name = test + "#" + ++count;
                    held = new ResultMatch.Held(
                            name,
                            folder.create(new Observation(), card.key() + name),
                            new Card.Result("", false, "", false, Map.of(), Set.of()));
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
    }

    /** A final report drops the preliminary results that it leaves out. */
    void dropPreliminaries() {
        for (Observation dropped : end(
                ObservationStatus.CANCELLED,
                held -> UNFINISHED.contains(held.getStatus()) && !mentioned.contains(held.getIdPart()))) {
            unlist(dropped);
        }
    }

    /** A cancelled or deleted report takes its results with it. */
    void cancel(ObservationStatus status) {
        end(status, held -> true);
    }

    private List<Observation> end(ObservationStatus status, Predicate<Observation> which) {
        Map<String, String> names = new HashMap<>();
        List<Observation> ended = report.getResult().stream()
                .flatMap(listed -> folder.follow(Observation.class, listed).stream())
                .filter(which)
                .collect(Collectors.toList());
        if (!ended.isEmpty()) {
            card.results().keySet().forEach(name -> folder.find(Observation.class, card.key() + name)
                    .ifPresent(held -> names.put(held.getIdPart(), name)));
        }
        ended.removeIf(observation -> {
            String name = names.get(observation.getIdPart());
            Card.Result note = name == null ? null : card.results().get(name);
            Age age = Age.of(issued, note == null ? card.state(Reports.ISSUED) : note.issued())
                    .unless(folder.isOvertaken(observation));
            if (age != Age.OLDER && name != null && note != null && !UNFINISHED.contains(observation.getStatus())) {
                card.results()
                        .put(
                                name,
                                new Card.Result(
                                        issued,
                                        note.timed(),
                                        note.subId(),
                                        note.isOrganism(),
                                        note.lines(),
                                        Sets.union(note.disowned(), Set.of(Revision.digest(observation)))));
            }
            return age == Age.OLDER;
        });
        ended.forEach(observation -> folder.save(observation.setStatus(status), "", "OBR-25"));
        return ended;
    }

    /** Of a result that we never had. A withdrawal is kept if it has a time, in case what it withdraws comes late. */
    private boolean isWanted(Care.Result result) {
        ObservationStatus status = result.part().resource().getStatus();
        return !wasCancelledSince()
                && !(isOlder && UNFINISHED.contains(status))
                && (status != ObservationStatus.ENTEREDINERROR || !issued.isEmpty());
    }

    private boolean wasCancelledSince() {
        return isOlder
                && card.state().containsKey(Reports.CANCELLED)
                && Age.of(issued, card.state(Reports.CANCELLED)) != Age.NEWER;
    }

    private void apply(Care.Result result, ResultMatch.Held held, @Nullable Reference specimen) {
        Observation observation = held.observation();
        Observation sent = result.part().resource().copy();
        Text before = Text.stored(held);
        Text text = Text.sent(result);
        mentioned.add(observation.getIdPart());
        if (observation.hasStatus() && (wasCancelledSince() || isStale(sent, held))) {
            anyWereOlder = true;
            orders.results().put(result, Orders.referenceTo(observation));
            if (!text.isEmpty()
                    && !before.isEmpty()
                    && text.start() < before.start()
                    && !UNFINISHED.contains(sent.getStatus())
                    && !folder.isOvertaken(observation)
                    && isPatch(before.start(), text.start(), Set.of())) {
                // The correction of some lines overtook the text that it corrects.
                keep(
                        result,
                        held,
                        observation.setValue(new StringType(before.over(text).value())),
                        before.over(text),
                        held.note().issued(),
                        held.note().disowned());
            }
            return;
        }
        if (!before.isEmpty() && !result.facts().lines().isEmpty()) {
            int start = Collections.min(result.facts().lines().keySet());
            text = isPatch(start, before.start(), order.facts().setIds())
                    ? before.with(result.facts().lines())
                    : result.facts().appends() ? before.followedBy(text) : text;
            if (!text.isEmpty() && !text.equals(Text.sent(result))) {
                sent.setValue(new StringType(text.value()))
                        .setDataAbsentReason(null)
                        .setStatus(
                                sent.getStatus() == ObservationStatus.ENTEREDINERROR
                                        ? ObservationStatus.CORRECTED
                                        : sent.getStatus());
            }
        }
        Set<String> disowned = new TreeSet<>(held.note().disowned());
        if (observation.hasValue()
                && sent.getStatus() != ObservationStatus.FINAL
                && !UNFINISHED.contains(sent.getStatus())) {
            disowned.add(Revision.digest(observation));
        }
        boolean keepsValue = Revision.apply(observation, sent, result);
        if (observation.getStatus() != ObservationStatus.ENTEREDINERROR) {
            disowned.remove(Revision.digest(observation));
        }
        observation.setSpecimen(specimen == null ? observation.getSpecimen() : specimen.copy());
        observation.setEncounter(
                orders.encounter() == null
                        ? observation.getEncounter()
                        : orders.encounter().copy());
        keep(
                result,
                held,
                observation,
                keepsValue ? before : text,
                issued.isEmpty() ? held.note().issued() : issued,
                disowned);
    }

    /** Text that starts at a later OBX-1 is only those lines, unless another result has taken the place of the first. */
    private static boolean isPatch(int start, int storedStart, Set<String> setIds) {
        return start > storedStart && !setIds.contains(Integer.toString(storedStart));
    }

    /** With no newer time, a preliminary never replaces a final, and only a correction brings back a disowned value. */
    private boolean isStale(Observation sent, ResultMatch.Held held) {
        Observation stored = held.observation();
        boolean unfinished = UNFINISHED.contains(sent.getStatus());
        return switch (Age.of(issued, held.note().issued()).unless(folder.isOvertaken(stored))) {
            case OLDER -> true;
            case NEWER -> isOlder && unfinished;
            case SAME -> (sent.getStatus() == ObservationStatus.PRELIMINARY
                            && (isOlder || !UNFINISHED.contains(stored.getStatus())))
                    || (sent.getStatus() == ObservationStatus.FINAL
                            && sent.hasValue()
                            && !order.supersedes()
                            && held.note().disowned().contains(Revision.digest(sent)));
        };
    }

    private void keep(
            Care.Result result,
            ResultMatch.Held held,
            Observation observation,
            Text text,
            String time,
            Set<String> disowned) {
        observation
                .getCode()
                .setId("bb.obx."
                        + (text.isEmpty() ? result.setId().matches("\\d{1,9}") ? result.setId() : "0" : text.start()));
        folder.save(observation, card.key() + held.name(), result.part().field())
                .ifPresent(reference -> {
                    ResultFacts facts = result.facts();
                    card.results()
                            .put(
                                    held.name(),
                                    new Card.Result(
                                            time,
                                            facts.timed() || held.note().timed(),
                                            facts.subId(),
                                            facts.isOrganism() || held.note().isOrganism(),
                                            text.counts(),
                                            disowned));
                    orders.results().put(result, reference);
                    if (observation.getStatus() == ObservationStatus.ENTEREDINERROR) {
                        unlist(observation);
                    } else {
                        Overlay.addOnce(report.getResult(), reference);
                    }
                });
    }

    /** The end of the key that this test's results have, which is that of the code that it first came with. */
    private String testOf(Care.Result result) {
        String own = StringUtils.removeStart(result.part().key(), order.part().key());
        String test = Stream.concat(Stream.of(own), result.facts().tests().stream())
                .map(name -> card.state().getOrDefault(name, name))
                .filter(name -> folder.find(Observation.class, card.key() + name + "#1")
                        .filter(held -> name.equals(own)
                                || Tests.same(
                                        held.getCode(), result.part().resource().getCode()))
                        .isPresent())
                .findFirst()
                .orElse(own);
        result.facts().tests().stream().filter(name -> !name.equals(test)).forEach(name -> card.state()
                .putIfAbsent(name, test));
        return test;
    }

    private List<ResultMatch.Held> stored(String test) {
        List<ResultMatch.Held> stored = new ArrayList<>();
        for (String key : new Register<>(folder, Observation.class).occurrences(card.key() + test)) {
            Observation held = folder.find(Observation.class, key).orElseThrow();
            String name = key.substring(card.key().length());
            Set<String> disowned =
                    held.getStatus() == ObservationStatus.ENTEREDINERROR ? Set.of(Revision.digest(held)) : Set.of();
            stored.add(new ResultMatch.Held(
                    name,
                    held,
                    card.results()
                            .getOrDefault(
                                    name,
                                    new Card.Result(card.state(Reports.ISSUED), true, "", false, Map.of(), disowned))));
        }
        return stored;
    }

    private void unlist(Observation observation) {
        report.getResult().removeIf(listed -> observation
                .getIdPart()
                .equals(listed.getReferenceElement().getIdPart()));
    }
}
