package au.bowerbird.care.visits;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.VisitFacts;
import au.bowerbird.meaning.VisitEvents;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;

/** Which stored visit a PV1 means: by PV1-19, else PID-18, else PV1-44, else its source's open one. */
record VisitFinder(Folder folder) {
    static final String ADMITTED = "admitted";
    static final String SPOKEN = "spoken";

    private static final Set<EncounterStatus> OPEN =
            Set.of(EncounterStatus.PLANNED, EncounterStatus.INPROGRESS, EncounterStatus.ONLEAVE);

    Register<Encounter> register() {
        return new Register<>(folder, Encounter.class);
    }

    /** The name that a source's visits are filed under. No number has a line break. */
    String ofSource() {
        return "\n" + folder.source();
    }

    /**
     * Finds or starts the visit. It is empty when the message names no visit and starts none, or when its visit was
     * moved to another patient.
     */
    Optional<Register.Filed<Encounter>> find(Care.Visit visit) {
        VisitFacts facts = visit.facts();
        String key = visit.part().key();
        Optional<Register.Filed<Encounter>> found = facts.isNameless() ? nameless(visit) : named(visit);
        // Every message of some senders has PID-18, so in one about the person it is no sign of a visit.
        boolean namesAVisit = !facts.admitted().isEmpty()
                || hasNumber(facts)
                || (!facts.isNameless() && !VisitEvents.isAboutThePerson(facts.event()));
        if (found.isPresent()
                || (!namesAVisit && VisitEvents.stated(facts.event()).isEmpty())) {
            return found;
        } else if (folder.wasMoved(Encounter.class, key)
                || facts.numbers().stream().anyMatch(new VisitMoves(folder)::wasMovedUnseen)) {
            folder.findings().leftOut("PV1-19", "this visit was moved to another patient");
            return Optional.empty();
        }
        return Optional.of(register().create(new Encounter(), freeKey(key), ""));
    }

    String freeKey(String key) {
        return Stream.concat(Stream.of(key), Occurrences.from(key, 2))
                .filter(free -> folder.find(Encounter.class, free).isEmpty())
                .findFirst()
                .orElseThrow();
    }

    private Optional<Register.Filed<Encounter>> named(Care.Visit visit) {
        VisitFacts facts = visit.facts();
        List<String> keys = Stream.concat(Stream.of(visit.part().key()), facts.formerKeys().stream())
                .toList();
        List<String> byTime = facts.numbers().isEmpty()
                ? List.copyOf(
                        register().keysUnder(ADMITTED + " " + facts.admitted()).keySet())
                : List.of();
        List<Register.Filed<Encounter>> matches =
                register()
                        .under(
                                facts.numbers(),
                                Stream.concat(keys.stream(), byTime.stream()).toList(),
                                "")
                        .stream()
                        .filter(filed -> filed.card()
                                .agrees(facts.numbers(), folder.source(), Numbered.Role.VN, Numbered.Role.AN)
                                .orElse(keys.contains(filed.card().key())
                                        || byTime.contains(filed.card().key())))
                        .filter(filed -> !beginsAnother(filed, facts))
                        .toList();
        // One account may have several visits. A visit with no name at all takes the first that its source gives it.
        return matches.stream()
                .max(Comparator.comparing((Register.Filed<Encounter> filed) -> filed.card()
                                .agrees(facts.numbers(), folder.source(), Numbered.Role.VN)
                                .isPresent())
                        .thenComparing(filed -> !isRenumbered(filed, facts))
                        .thenComparing(filed -> filed.card().state(ADMITTED).equals(facts.admitted()))
                        .thenComparing(VisitFinder::isOpen))
                .or(() -> Optional.of(visit)
                        .filter(unused -> mayHaveAnUnnumberedOne())
                        .flatMap(this::latest)
                        .filter(filed -> isOpen(filed)
                                && filed.card().numbers().isEmpty()
                                && (filed.card().state(ADMITTED).isEmpty() || correctsItsAdmission(visit, filed))
                                && !VisitEvents.startsAStay(facts.event())));
    }

    /** PV1-44 is all that names the visit, and a newer event that starts none gives the stay under way another. */
    private static boolean correctsItsAdmission(Care.Visit visit, Register.Filed<Encounter> filed) {
        Encounter stored = filed.resource();
        Encounter sent = visit.part().resource();
        return visit.facts().numbers().isEmpty()
                && !visit.facts().event().isEmpty()
                && sent.getClass_().equalsDeep(stored.getClass_())
                && (sent.getStatus() == EncounterStatus.PLANNED) == (stored.getStatus() == EncounterStatus.PLANNED)
                && VisitEvents.stated(visit.facts().event())
                        .filter(EncounterStatus.PLANNED::equals)
                        .isEmpty()
                && Age.of(
                                Age.text(visit.end().value()),
                                Age.text(stored.getPeriod().getStartElement()))
                        != Age.OLDER
                && Age.of(Age.text(visit.facts().recorded()), filed.card().state(SPOKEN)) != Age.OLDER;
    }

    /** A renumbered visit is still found by its old number, until the sender gives that number to another visit. */
    private static boolean isRenumbered(Register.Filed<Encounter> filed, VisitFacts facts) {
        return facts.numbers().stream()
                .anyMatch(
                        number -> number.role() == Numbered.Role.VN && VisitMoves.gaveUp(filed.card(), number.value()));
    }

    private static boolean hasNumber(VisitFacts facts) {
        return facts.numbers().stream().anyMatch(number -> number.role() == Numbered.Role.VN);
    }

    /** A new stay under a number that was given up, or on the account of one that has ended. */
    private static boolean beginsAnother(Register.Filed<Encounter> filed, VisitFacts facts) {
        return (hasNumber(facts)
                        ? isRenumbered(filed, facts)
                        : filed.resource().getStatus() == EncounterStatus.FINISHED)
                && facts.event().matches("A01|A04|A05|A14")
                && !facts.admitted().isEmpty()
                && !facts.admitted().equals(filed.card().state(ADMITTED))
                && Age.of(Age.text(facts.recorded()), filed.card().state(SPOKEN)) == Age.NEWER;
    }

    /**
     * Finds the visit for a message with no visit number. If none is open, an event that starts a visit starts a new
     * one, and any other event that has a status means the last visit.
     */
    private Optional<Register.Filed<Encounter>> nameless(Care.Visit visit) {
        VisitFacts facts = visit.facts();
        EncounterStatus stated = VisitEvents.stated(facts.event()).orElse(null);
        boolean starts = VisitEvents.startsAStay(facts.event()) || stated == EncounterStatus.PLANNED;
        return latest(visit).filter(filed -> {
            Age age = Age.of(Age.text(facts.recorded()), filed.card().state(SPOKEN));
            boolean isPast = age == Age.OLDER || folder.isOvertaken(filed.resource());
            // Neither a booking nor a visit to a clinic is the stay that is under way.
            boolean isAnother = filed.resource().getStatus() != EncounterStatus.PLANNED
                    && (stated == EncounterStatus.PLANNED
                            || (facts.event().equals("A04")
                                    && "IMP".equals(filed.resource().getClass_().getCode())
                                    && "AMB"
                                            .equals(visit.part()
                                                    .resource()
                                                    .getClass_()
                                                    .getCode())));
            return isPast || (isOpen(filed) ? !isAnother : stated != null && !starts);
        });
    }

    /**
     * Picks from the source's last few visits before this record. It prefers one that is under way, of the same class
     * if possible, then a booked one, and then the last.
     */
    private Optional<Register.Filed<Encounter>> latest(Care.Visit visit) {
        // After a merge, those of the number that this record has come first.
        List<Register.Filed<Encounter>> visits = register().under(List.of(), lastKeys(), "").stream()
                .sorted(Comparator.comparing(filed -> !folder.isOwn(filed.resource())))
                .toList();
        return visits.stream()
                .filter(filed -> isOpen(filed) && filed.resource().getStatus() != EncounterStatus.PLANNED)
                .min(Comparator.comparing(filed -> !filed.resource()
                        .getClass_()
                        .equalsDeep(visit.part().resource().getClass_())))
                .or(() -> visits.stream().filter(VisitFinder::isOpen).findFirst())
                .or(() -> visits.stream().findFirst());
    }

    /** The ledger knows, which saves a search for each new visit. */
    private boolean mayHaveAnUnnumberedOne() {
        return lastKeys().stream()
                .map(key -> folder.notesOn(Encounter.class, key, Card.class))
                .anyMatch(cards -> cards.isEmpty()
                        || cards.stream().anyMatch(card -> card.numbers().isEmpty()));
    }

    private List<String> lastKeys() {
        return register().keysUnder(ofSource()).entrySet().stream()
                .filter(entry -> entry.getValue() <= folder.place())
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(3)
                .map(Map.Entry::getKey)
                .toList();
    }

    private static boolean isOpen(Register.Filed<Encounter> filed) {
        return OPEN.contains(filed.resource().getStatus());
    }
}
