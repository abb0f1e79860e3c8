package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.orders.ResultMatch.Held;
import au.bowerbird.change.Internal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Specimen;

/** The results of two copies of a report, joined as if both had come under one number: each keeps its newest word. */
@Internal
public final class DuplicateResults {
    private final StoredResults kept;
    private final StoredResults duplicate;
    private final BiConsumer<DomainResource, DomainResource> replace;
    private final List<Held> ours;
    private final List<Held> theirs;

    /** @param replace sets the first aside, for the second */
    public DuplicateResults(
            StoredResults kept, StoredResults duplicate, BiConsumer<DomainResource, DomainResource> replace) {
        this.replace = replace;
        this.kept = kept;
        this.duplicate = duplicate;
        this.theirs = duplicate.listed(result -> true);
        Map<String, Held> all = new LinkedHashMap<>();
        kept.listed(result -> true).forEach(held -> all.put(idOf(held), held));
        kept.noted(name -> true).forEach(held -> all.putIfAbsent(idOf(held), held));
        this.ours = List.copyOf(all.values());
    }

    /** The caller saves the report that stays, and its card. */
    public void join() {
        Stream.of(ours, theirs, duplicate.noted(name -> true))
                .flatMap(List::stream)
                .forEach(held -> kept.folder().keepApart(held.observation()));
        Stream.of(kept, duplicate).flatMap(copy -> specimensOf(copy).stream()).forEach(kept.folder()::keepApart);
        Map<String, Held> twins = twins();
        joinSpecimens(twins.size() == theirs.size());
        Renderings renderings = new Renderings(duplicate.report(), duplicate.card());
        Renderings own = new Renderings(kept.report(), kept.card());
        if (!Reports.UNFINISHED.contains(duplicate.report().getStatus())
                || renderings.dropPreliminaries()
                || own.haveOnlyPartOfAText()) {
            own.join(renderings);
        }
        for (Held listed : theirs) {
            Optional<Held> finished = listed.finished();
            finished.ifPresent(rest -> kept.folder().save(rest.observation(), "", "MRG-1"));
            Held held = finished.orElse(listed);
            Observation result = held.observation();
            Held twin = twins.get(idOf(held));
            boolean givesItsText = twin != null
                    && twin.note().valued() == null
                    && !twin.note().lines().isEmpty();
            if ((Revision.UNFINISHED.contains(result.getStatus()) && !givesItsText)
                    || result.getStatus() == ObservationStatus.CANCELLED) {
                kept.folder().setAside(result);
            } else if (twin == null) {
                kept.adopt(held, Optional.empty());
            } else if (outlasts(held, twin)) {
                kept.adopt(joined(held, twin), Optional.of(twin.name()));
                kept.unlist(twin.observation());
            } else {
                kept.card().results().replace(twin.name(), joined(twin, held).note());
            }
        }
        duplicate.noted(name -> true).stream()
                .filter(held -> held.observation().getStatus() == ObservationStatus.ENTEREDINERROR
                        && !held.note().versions().isEmpty())
                .forEach(this::deleteLines);
    }

    /** The duplicate knew nothing of a text but that some of its lines, or an addendum, were deleted. */
    private void deleteLines(Held deletion) {
        for (Held held : kept.listed(result -> true)) {
            TextHistory own = TextHistory.of(held);
            TextHistory rest = own.join(TextHistory.of(deletion));
            if (isSameTest(held, deletion)
                    && !rest.text().isEmpty()
                    && !rest.text().value().equals(own.text().value())) {
                kept.card().results().replace(held.name(), held.reading(rest).note());
                kept.folder().save(held.observation().setStatus(ObservationStatus.CORRECTED), "", "MRG-1");
            }
        }
    }

    /** @param restatesAll then an unnumbered specimen may have been given another type */
    private void joinSpecimens(boolean restatesAll) {
        List<Specimen> free = new ArrayList<>(specimensOf(kept));
        for (Specimen specimen : specimensOf(duplicate)) {
            Specimen twin = free.stream()
                    .filter(own -> Specimens.areOne(own, specimen))
                    .findFirst()
                    .or(() -> free.stream()
                            .filter(own -> restatesAll
                                    && free.size() == 1
                                    && Specimens.numbersOf(specimen).isEmpty())
                            .findFirst())
                    .filter(free::remove)
                    .orElse(null);
            if (twin == null) {
                Overlay.addOnce(kept.report().getSpecimen(), Orders.referenceTo(specimen));
            } else {
                replace.accept(specimen, twin);
            }
        }
    }

    private static List<Specimen> specimensOf(StoredResults copy) {
        return copy.report().getSpecimen().stream()
                .flatMap(link -> copy.folder().follow(Specimen.class, link).stream())
                .toList();
    }

    /** Sets the older aside. The newer may be only an addendum to its text, or some of its lines. */
    private Held joined(Held newer, Held older) {
        Observation result = newer.observation();
        replace.accept(older.observation(), result);
        boolean areTexts = !newer.note().lines().isEmpty()
                && older.text().isPresent()
                && older.observation().getStatus() != ObservationStatus.ENTEREDINERROR;
        TextHistory history = areTexts ? TextHistory.of(newer).join(TextHistory.of(older)) : null;
        Held joined = history == null || history.text().isEmpty() ? newer : newer.reading(history);
        kept.folder()
                .save(
                        result.hasSpecimen()
                                ? result
                                : result.setSpecimen(
                                        older.observation().getSpecimen().copy()),
                        "",
                        "MRG-1");
        return joined;
    }

    private static boolean outlasts(Held held, Held twin) {
        return !twin.name().isEmpty()
                && (twin.isVacant() || Age.of(held.note().issued(), twin.note().issued()) == Age.NEWER);
    }

    /** Ours, by the id of theirs. The surest pairs are made first. */
    private Map<String, Held> twins() {
        Map<String, Held> twins = new HashMap<>();
        List<Held> free = new ArrayList<>(ours);
        for (BiPredicate<Held, Held> isOne : List.<BiPredicate<Held, Held>>of(
                (their, our) -> isSameTime(their, our) && isSameValue(their, our),
                (their, our) -> isSameTime(their, our) && !isNextInASeries(their, our),
                (their, our) -> !(their.note().timed() && our.note().timed()) && !isNextInASeries(their, our),
                (their, our) ->
                        (their.wasRevised() || our.wasRevised()) && isOnly(their, theirs) && isOnly(our, ours))) {
            for (Held their : theirs) {
                free.stream()
                        .filter(our ->
                                !twins.containsKey(idOf(their)) && isSameTest(their, our) && isOne.test(their, our))
                        .findFirst()
                        .filter(free::remove)
                        .ifPresent(our -> twins.put(idOf(their), our));
            }
        }
        return twins;
    }

    /** When there is no OBX-14 and no correction, a value whose OBX-1 has moved on is from another sample. */
    private boolean isNextInASeries(Held their, Held our) {
        return !their.note().timed()
                && !our.note().timed()
                && !their.wasRevised()
                && !our.wasRevised()
                && !Revision.UNFINISHED.contains(their.observation().getStatus())
                && our.note().lines().isEmpty()
                && our.setId() > their.setId()
                && ours.stream().noneMatch(other -> other.setId() == their.setId());
    }

    private static boolean isOnly(Held held, List<Held> all) {
        return all.stream().filter(other -> isSameTest(held, other)).count() == 1;
    }

    private static boolean isSameTest(Held one, Held other) {
        return TestCodes.same(one.observation().getCode(), other.observation().getCode())
                && (one.name().isEmpty()
                        || other.name().isEmpty()
                        || one.note().subId().equals(other.note().subId()));
    }

    private static boolean isSameTime(Held one, Held other) {
        return Age.isSameTime(
                Age.text(one.observation().getEffective()),
                Age.text(other.observation().getEffective()));
    }

    private static boolean isSameValue(Held one, Held other) {
        return ObservationValues.digest(one.observation()).equals(ObservationValues.digest(other.observation()));
    }

    private static String idOf(Held held) {
        return held.observation().getIdPart();
    }
}
