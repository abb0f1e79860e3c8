package au.bowerbird.care.visits;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.care.orders.Orders;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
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
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** Applies one event to its visit. {@link VisitEvents} has the table of statuses. */
@Internal
public record Visits(Folder folder) {
    public static final String STATUS_STATED = "status stated";

    private static final String NO_DISCHARGE = "no discharge";
    private static final String END = "period.end";
    private static final List<String> FIELDS = List.of(
            "location",
            "serviceType",
            "serviceProvider",
            "reasonCode:",
            "participant:ATND",
            "participant:REF",
            "participant:CON",
            "participant:ADM");

    public Optional<Reference> apply(Care.Visit visit) {
        VisitFinder finder = new VisitFinder(folder);
        Register.Filed<Encounter> filed = finder.find(visit).orElse(null);
        if (filed == null
                || folder.isOvertaken(filed.resource())
                || new Register<>(folder, Encounter.class)
                        .isSpent(filed, visit.facts().recorded())) {
            return Optional.ofNullable(filed).map(overtaken -> Orders.referenceTo(overtaken.resource()));
        }
        Encounter encounter = filed.resource();
        Encounter before = encounter.copy();
        Card card = filed.card();
        Card cardBefore = card.copy();
        VisitFacts facts = visit.facts();
        String recorded = Age.text(facts.recorded());
        boolean isOlder = Age.of(recorded, card.state(VisitFinder.SPOKEN)) == Age.OLDER;
        if (!isOlder && visit.statesStatus() && isOnlyAssumedToHaveBegun(filed)) {
            before.setStatus(EncounterStatus.UNKNOWN);
        }
        boolean goesBack = goesBack(visit, before);
        boolean isLate = isOlder || goesBack;
        // A pending admission, or its cancellation, is often about a patient who is in emergency now.
        boolean isAboutTheNextStay = goesBack && facts.event().matches("A14|A27");
        if (folder.origin().adt() && (isOlder || (goesBack && !isAboutTheNextStay))) {
            folder.findings()
                    .conflict(
                            "MSH-9",
                            "this event is older than what is stored of its visit, so it replaces nothing newer");
        }
        if (folder.origin().adt() && !goesBack) {
            makeWay(visit, filed, isOlder);
        }
        if (isLate ? !isAboutTheNextStay : !Cancellations.undo(filed, visit)) {
            lay(visit, filed, !isLate && folder.origin().standing() == Origin.Standing.CURRENT);
            status(visit, filed, before);
        }
        if (!isLate && folder.origin().adt()) {
            card.state().put(VisitFinder.SPOKEN, recorded);
            card.state()
                    .put(
                            VisitFinder.ADMITTED,
                            facts.admitted().isEmpty() ? card.state(VisitFinder.ADMITTED) : facts.admitted());
            Cancellations.remember(filed, before, cardBefore, facts.event());
        }
        card.numbers().addAll(facts.numbers());
        VisitMoves.markOldNumbers(filed);
        List<String> names = new ArrayList<>(folder.origin().adt() ? List.of(finder.ofSource()) : List.of());
        Stream.of(facts.admitted())
                .filter(time -> !time.isEmpty())
                .forEach(time -> names.add(VisitFinder.ADMITTED + " " + time));
        return finder.register().save(filed, names, visit.part().field());
    }

    /** Whether one copy of a visit has the discharge of the stay that another still has open. */
    public static boolean hasEnded(Register.Filed<?> copy, Register.Filed<?> open) {
        return copy.resource() instanceof Encounter one
                && open.resource() instanceof Encounter other
                && one.getStatus() == EncounterStatus.FINISHED
                && other.getStatus() != EncounterStatus.FINISHED
                && !open.card().state().containsKey(NO_DISCHARGE)
                && !("EMER".equals(one.getClass_().getCode())
                        && "IMP".equals(other.getClass_().getCode()))
                && Age.of(
                                Age.text(other.getPeriod().getStartElement()),
                                Age.text(one.getPeriod().getEndElement()))
                        != Age.NEWER;
    }

    /** Gives the copy of a visit that stays each field that only another has, or has from a later event. */
    public static void join(Encounter kept, Card card, Encounter other, Card otherCard) {
        Cancellations.join(kept, card, other, otherCard);
        for (String path : FIELDS) {
            if (Age.of(otherCard.state(path), card.state(path)) == Age.NEWER) {
                card.state().put(path, otherCard.state(path));
                Overlay.clear(kept, path);
                card.cleared().remove(path);
            }
        }
        Encounter fields = other.copy().setIdentifier(null).setStatus(null).setPeriod(null);
        Period period = other.getPeriod().hasStart()
                        && !kept.getPeriod().hasStart()
                        && !card.cleared().contains("period.start")
                ? Elements.period(
                        other.getPeriod().getStartElement().copy(),
                        kept.getPeriod().hasEnd() ? kept.getPeriod().getEndElement() : null)
                : null;
        kept.setPeriod(period == null ? kept.getPeriod() : period);
        Overlay.fillGaps(kept, new Care.Part<>("", fields, ""), card.cleared());
    }

    private static boolean isOnlyAssumedToHaveBegun(Register.Filed<Encounter> filed) {
        Card card = filed.card();
        return filed.resource().getStatus() == EncounterStatus.INPROGRESS
                && !card.source().isEmpty()
                && !card.state().containsKey(STATUS_STATED);
    }

    /** Notes when each field was last given, so that a late event can replace one that no later event gave. */
    private static void makeWay(Care.Visit visit, Register.Filed<Encounter> filed, boolean isOlder) {
        String recorded = Age.text(visit.facts().recorded());
        Card card = filed.card();
        for (String path : FIELDS) {
            boolean isGiven = visit.part().cleared().contains(path)
                    || Overlay.has(visit.part().resource(), path);
            if (isGiven && (!isOlder || Age.of(recorded, card.state(path)) == Age.NEWER)) {
                card.state().put(path, recorded);
                if (isOlder) {
                    Overlay.clear(filed.resource(), path);
                    card.cleared().remove(path);
                }
            }
        }
    }

    /** A booking, or its cancellation, for a visit that has begun; or the admission of one that has ended. */
    private static boolean goesBack(Care.Visit visit, Encounter stored) {
        String event = visit.facts().event();
        boolean hasBegun = stored.hasStatus() && VisitEvents.after("A01", stored.getStatus()) == stored.getStatus();
        return (hasBegun && event.matches("A05|A14|A27|A38"))
                || (stored.getStatus() == EncounterStatus.FINISHED
                        && VisitEvents.startsAStay(event)
                        && !isNextStay(visit, stored));
    }

    /** Whether this is a new stay under an old number, as when a patient is admitted from emergency. */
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
        DateTimeType end = discharge(visit, filed);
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
        if (!encounter.hasServiceProvider()
                && visit.facts().sender() != null
                && !card.cleared().contains("serviceProvider")) {
            encounter.setServiceProvider(visit.facts().sender().copy());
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

    /** A discharge that is pending, cancelled or still to come is none, and nor is one before the visit last began. */
    private static @Nullable DateTimeType discharge(Care.Visit visit, Register.Filed<Encounter> filed) {
        Card card = filed.card();
        String event = visit.facts().event();
        String recorded = Age.text(visit.facts().recorded());
        String end = Age.text(
                event.equals("A13")
                        ? filed.resource().getPeriod().getEndElement()
                        : visit.end().value());
        if (event.matches("A13|A16|A25") && !end.isEmpty()) {
            card.state().put(NO_DISCHARGE, end);
        }
        boolean isNone = end.equals(card.state(NO_DISCHARGE)) || Age.of(end, recorded) == Age.NEWER;
        boolean isOvertaken = filed.resource().getStatus() != EncounterStatus.FINISHED
                && Age.of(recorded, card.state(STATUS_STATED)) == Age.OLDER
                && Age.of(end, card.state(STATUS_STATED)) != Age.NEWER;
        return !isOvertaken && (event.equals("A03") || !isNone) ? visit.end().value() : null;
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
        } else if (encounter.getPeriod().hasEnd() && VisitEvents.after("A03", status) == EncounterStatus.FINISHED) {
            status = EncounterStatus.FINISHED;
        }
        encounter.setStatus(status);
    }
}
