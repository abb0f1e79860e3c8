package au.bowerbird.care.visits;

import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.care.lists.ClinicalLists;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Uris;
import au.bowerbird.change.VisitMove;
import java.util.List;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;

/** Visits that take another number, or go to another patient. */
@Internal
public record VisitMoves(Folder folder) {
    private static final String GIVEN_UP = "gave up ";

    /** The journal stores the name of this part. */
    record Departure(Numbered number) {}

    /** Returns whether it found no visit to move. */
    public boolean apply(VisitMove move) {
        Folder from = move.from() == null ? folder : folder.of(move.from()).orElse(folder);
        List<Register.Filed<Encounter>> visits = numbered(from, move.prior());
        if (visits.isEmpty() && numbered(folder, move.next()).isEmpty()) {
            folder.findings().irregular(move.field(), "no stored visit has this number");
        }
        for (Register.Filed<Encounter> filed : visits) {
            if (!folder.isOvertaken(filed.resource())) {
                move(filed, move, from);
            }
        }
        return visits.isEmpty();
    }

    /** A move may overtake its visit's admission, which must then not make another. Call it once the message's own visit is saved. */
    public void anticipate(VisitMove move) {
        if (move.from() != null) {
            folder.putNoteFor(move.from(), "moved " + move.prior().value(), new Departure(move.prior()));
        } else if (move.prior().role() == Numbered.Role.VN) {
            answerTo(move.next(), List.of(move.prior()));
        }
    }

    boolean wasMovedUnseen(Numbered number) {
        return folder.notes("moved " + number.value(), Departure.class, false).stream()
                .anyMatch(gone ->
                        gone.number().role() == number.role() && gone.number().sameAs(number, true));
    }

    private void answerTo(Numbered next, List<Numbered> others) {
        for (Register.Filed<Encounter> filed : numbered(folder, next)) {
            filed.card().numbers().addAll(others);
            others.forEach(old -> renumber(filed.card(), old, next));
            new Register<>(folder, Encounter.class).note(filed, List.of());
        }
    }

    private void move(Register.Filed<Encounter> filed, VisitMove move, Folder from) {
        VisitFinder finder = new VisitFinder(folder);
        Encounter encounter = filed.resource();
        Card card = filed.card();
        Register.Filed<Encounter> twin = (move.next().role() == Numbered.Role.VN
                        ? numbered(folder, move.next())
                        : List.<Register.Filed<Encounter>>of())
                .stream()
                        .filter(other -> !other.resource().getIdPart().equals(encounter.getIdPart()))
                        .findFirst()
                        .orElse(null);
        String oldKey = card.key();
        if (twin != null) {
            new ClinicalLists(folder).takeOver(from, oldKey, twin);
            List<Numbered> numbers = card.numbers().stream()
                    .filter(number -> number.role() == Numbered.Role.VN)
                    .toList();
            if (move.from() == null) {
                answerTo(move.next(), numbers);
                card.numbers().removeAll(numbers);
            }
            new Register<>(from, Encounter.class)
                    .save(
                            new Register.Filed<>(encounter.setStatus(EncounterStatus.ENTEREDINERROR), card, false),
                            List.of(),
                            move.field());
            return;
        }
        boolean isAnothers = folder.find(Encounter.class, card.key())
                .filter(own -> own.getIdPart().equals(encounter.getIdPart()))
                .isEmpty();
        if (isAnothers) {
            card = new Card(
                    finder.freeKey(card.key()),
                    card.source(),
                    "",
                    card.numbers(),
                    card.state(),
                    card.cleared(),
                    card.results(),
                    card.renderings());
            folder.create(encounter, card.key());
        }
        if (!move.next().value().equals(move.prior().value())) {
            // A late message for an old visit number still means this visit. An old account may have others.
            card.numbers().removeIf(number -> number.role() == Numbered.Role.AN && number.sameAs(move.prior(), true));
            if (move.next().role() == Numbered.Role.VN) {
                renumber(card, move.prior(), move.next());
                encounter.getIdentifier().stream()
                        .filter(id -> move.next().value().equals(id.getValue()))
                        .forEach(id -> id.setUse(null));
            }
        }
        card.numbers().add(move.next());
        if (move.identifier() != null) {
            Overlay.addIdentifiers(encounter, new Encounter().addIdentifier(move.identifier()));
        }
        Register.Filed<Encounter> moved = new Register.Filed<>(encounter, card, false);
        markOldNumbers(moved);
        finder.register().save(moved, List.of(finder.ofSource()), move.field());
        if (isAnothers) {
            new ClinicalLists(folder).takeOver(from, oldKey, moved);
        }
    }

    static boolean gaveUp(Card card, String visitNumber) {
        return card.state().containsKey(GIVEN_UP + visitNumber);
    }

    static void markOldNumbers(Register.Filed<Encounter> filed) {
        filed.resource().getIdentifier().stream()
                .filter(id -> id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "VN") && gaveUp(filed.card(), id.getValue()))
                .forEach(id -> id.setUse(IdentifierUse.OLD));
    }

    private static void renumber(Card card, Numbered prior, Numbered next) {
        card.state().put(GIVEN_UP + prior.value(), "");
        card.state().remove(GIVEN_UP + next.value());
    }

    private static List<Register.Filed<Encounter>> numbered(Folder folder, Numbered number) {
        return new Register<>(folder, Encounter.class)
                .under(List.of(number), List.of(number.authority() + "^" + number.value()), "").stream()
                        .filter(filed -> filed.card()
                                .agrees(List.of(number), folder.source(), number.role())
                                .orElse(false))
                        .toList();
    }
}
