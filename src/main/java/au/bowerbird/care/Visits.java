package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Uris;
import au.bowerbird.change.VisitFacts;
import au.bowerbird.meaning.VisitEvents;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** One event onto its visit. {@link VisitEvents} has the table of statuses. */
record Visits(Folder folder) {
    private static final String STATUS_STATED = "status stated";
    private static final String EXPECTED_DISCHARGE = "expected discharge";
    private static final String END = "period.end";

    Optional<Reference> apply(Care.Visit visit) {
        VisitFinder finder = new VisitFinder(folder);
        Register.Filed<Encounter> filed = finder.find(visit).orElse(null);
        if (filed == null || folder.isOvertaken(filed.resource())) {
            return Optional.ofNullable(filed).map(overtaken -> Orders.referenceTo(overtaken.resource()));
        }
        Encounter encounter = filed.resource();
        Encounter before = encounter.copy();
        Card card = filed.card();
        VisitFacts facts = visit.facts();
        String recorded = Age.text(facts.recorded());
        boolean isLate = Age.of(recorded, card.state(VisitFinder.SPOKEN)) == Age.OLDER || goesBack(visit, before);
        if (isLate && folder.origin().adt()) {
            folder.findings()
                    .conflict("MSH-9", "this event is older than what is stored of its visit, so it only fills gaps");
        }
        if (isLate || !undo(filed, facts.event())) {
            lay(visit, filed, !isLate && folder.origin().standing() == Origin.Standing.CURRENT);
            status(visit, filed, before);
        }
        if (!isLate && folder.origin().adt()) {
            card.state().put(VisitFinder.SPOKEN, recorded);
            card.state()
                    .put(
                            VisitFinder.ADMITTED,
                            facts.admitted().isEmpty() ? card.state(VisitFinder.ADMITTED) : facts.admitted());
            remember(filed, before, facts.event());
        }
        card.numbers().addAll(facts.numbers());
        List<String> names = new ArrayList<>(folder.origin().adt() ? List.of(finder.ofSource()) : List.of());
        Stream.of(facts.admitted())
                .filter(time -> !time.isEmpty())
                .forEach(time -> names.add(VisitFinder.ADMITTED + " " + time));
        return finder.register().save(filed, names, visit.part().field());
    }

    /** A booking for a visit that has begun, or the admission of one that has ended. */
    private static boolean goesBack(Care.Visit visit, Encounter stored) {
        String event = visit.facts().event();
        boolean hasBegun = stored.hasStatus() && VisitEvents.after("A01", stored.getStatus()) == stored.getStatus();
        return (hasBegun && VisitEvents.stated(event).equals(Optional.of(EncounterStatus.PLANNED)))
                || (stored.getStatus() == EncounterStatus.FINISHED
                        && VisitEvents.startsAStay(event)
                        && !isNextStay(visit, stored));
    }

    /** As when a patient is admitted from emergency under the same number. */
    private static boolean isNextStay(Care.Visit visit, Encounter stored) {
        String start = Age.text(visit.start().value());
        String end = Age.text(stored.getPeriod().getEndElement());
        Coding sent = visit.part().resource().getClass_();
        boolean startsAfter = !start.isEmpty()
                && !end.isEmpty()
                && Age.of(start, end) != Age.OLDER
                && !start.equals(Age.text(stored.getPeriod().getStartElement()));
        return stored.getStatus() == EncounterStatus.FINISHED
                && VisitEvents.startsAStay(visit.facts().event())
                && (startsAfter
                        || ("IMP".equals(sent.getCode())
                                && "EMER".equals(stored.getClass_().getCode())));
    }

    private void lay(Care.Visit visit, Register.Filed<Encounter> filed, boolean replaces) {
        Encounter encounter = filed.resource();
        Card card = filed.card();
        Encounter sent = visit.part().resource().copy().setStatus(null);
        Set<String> cleared = new HashSet<>(visit.part().cleared());
        DateTimeType end = discharge(visit, card);
        if ((visit.end().speaks() && visit.end().value() == null) || (replaces && isNextStay(visit, encounter))) {
            cleared.add(END);
        }
        if (visit.start().speaks() && visit.start().value() == null) {
            cleared.add("period.start");
        }
        sent.getPeriod().setStartElement(visit.start().value()).setEndElement(end);
        Care.Part<Encounter> part = new Care.Part<>("", sent, "", cleared);
        if (replaces) {
            Overlay.update(encounter, part, card.cleared());
        } else {
            Overlay.fillGaps(encounter, part, card.cleared());
        }
        if (!encounter.hasClass_()) {
            encounter.setClass_(new Coding(Uris.ABSENT_REASON, "unknown", "Unknown"));
        }
        DateTimeType start =
                encounter.getPeriod().hasStart() ? encounter.getPeriod().getStartElement() : null;
        Period period = Elements.period(
                start, encounter.getPeriod().hasEnd() ? encounter.getPeriod().getEndElement() : null);
        if (period == null && start != null) {
            folder.findings().leftOut("PV1-45", "the discharge is before the admission");
            period = Elements.period(start, null);
        }
        encounter.setPeriod(period);
    }

    /** A pending discharge is no discharge, and nor is one that is still to come. */
    private static @Nullable DateTimeType discharge(Care.Visit visit, Card card) {
        String event = visit.facts().event();
        String end = Age.text(visit.end().value());
        if (event.equals("A16") || event.equals("A25")) {
            card.state().put(EXPECTED_DISCHARGE, end.isEmpty() ? card.state(EXPECTED_DISCHARGE) : end);
        }
        boolean isExpected = end.equals(card.state(EXPECTED_DISCHARGE))
                || Age.of(end, Age.text(visit.facts().recorded())) == Age.NEWER;
        return event.equals("A03") || !isExpected ? visit.end().value() : null;
    }

    private void status(Care.Visit visit, Register.Filed<Encounter> filed, Encounter before) {
        Encounter encounter = filed.resource();
        String event = visit.facts().event();
        String recorded = Age.text(visit.facts().recorded());
        EncounterStatus status = before.hasStatus() ? before.getStatus() : EncounterStatus.UNKNOWN;
        if (status == EncounterStatus.UNKNOWN || (event.isEmpty() && visit.statesStatus())) {
            status = visit.part().resource().getStatus();
        }
        if (visit.statesStatus() && Age.of(recorded, filed.card().state(STATUS_STATED)) != Age.OLDER) {
            status = isNextStay(visit, before) ? EncounterStatus.INPROGRESS : VisitEvents.after(event, status);
            filed.card().state().put(STATUS_STATED, recorded);
        }
        if (status == EncounterStatus.FINISHED
                && before.getPeriod().hasEnd()
                && !encounter.getPeriod().hasEnd()
                && visit.end().speaks()
                && visit.end().value() == null
                && !event.equals("A03")) {
            status = EncounterStatus.INPROGRESS; // its discharge was cleared
        } else if (encounter.getPeriod().hasEnd()
                && (status == EncounterStatus.INPROGRESS || status == EncounterStatus.UNKNOWN)) {
            status = EncounterStatus.FINISHED;
        }
        encounter.setStatus(status);
    }

    /** Keeps what an event changed, for its cancellation. A repeat changes nothing, and so keeps nothing. */
    private static void remember(Register.Filed<Encounter> filed, Encounter before, String event) {
        Encounter now = filed.resource();
        boolean changed =
                switch (event) {
                    case "A02" -> !Base.compareDeep(before.getLocation(), now.getLocation(), true);
                    case "A54", "A61" -> !Base.compareDeep(before.getParticipant(), now.getParticipant(), true);
                    case "A14" -> filed.card().state("A14").isEmpty();
                    default -> before.getStatus() != now.getStatus()
                            || !before.getClass_().equalsDeep(now.getClass_());
                };
        if (changed && !filed.isNew() && before.getStatus() != EncounterStatus.UNKNOWN) {
            Encounter kept = new Encounter()
                    .setStatus(before.getStatus())
                    .setClass_(before.getClass_())
                    .setPeriod(before.getPeriod())
                    .setLocation(before.getLocation())
                    .setParticipant(before.getParticipant());
            VisitEvents.cancellationOf(event)
                    .ifPresent(cancellation -> filed.card().state().put(cancellation, Overlay.write(kept)));
        }
        if (event.equals("A14")) {
            filed.card().state().put("A14", "seen");
        }
    }

    /** Puts back what the cancelled event changed. Returns whether that is all that the cancellation does. */
    private static boolean undo(Register.Filed<Encounter> filed, String event) {
        if (event.equals("A14") || filed.card().state(event).isEmpty()) {
            return false;
        }
        Encounter before = Overlay.read(Encounter.class, filed.card().state(event));
        Encounter encounter = filed.resource();
        switch (event) {
            case "A12" -> encounter.setLocation(before.getLocation());
            case "A55", "A62" -> encounter.setParticipant(before.getParticipant());
            default -> {
                if (VisitEvents.after(event, encounter.getStatus()) == EncounterStatus.CANCELLED) {
                    encounter
                            .setStatus(before.getStatus())
                            .setClass_(before.getClass_())
                            .setPeriod(before.getPeriod())
                            .setLocation(before.getLocation());
                }
                return true;
            }
        }
        return false;
    }
}
