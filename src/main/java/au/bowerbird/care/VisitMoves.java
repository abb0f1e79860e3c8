package au.bowerbird.care;

import au.bowerbird.change.Numbered;
import au.bowerbird.change.Uris;
import au.bowerbird.change.VisitMove;
import java.util.List;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;

/** Visits that take another number, or go to another patient. */
record VisitMoves(Folder folder) {
    void apply(VisitMove move) {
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
    }

    private void move(Register.Filed<Encounter> filed, VisitMove move, Folder from) {
        VisitFinder finder = new VisitFinder(folder);
        Encounter encounter = filed.resource();
        Card card = filed.card();
        boolean isDoubled = move.next().role() == Numbered.Role.VN
                && numbered(folder, move.next()).stream()
                        .anyMatch(other -> !other.resource().getIdPart().equals(encounter.getIdPart()));
        if (isDoubled) {
            new Register<>(from, Encounter.class)
                    .save(
                            new Register.Filed<>(encounter.setStatus(EncounterStatus.ENTEREDINERROR), card, false),
                            List.of(),
                            move.field());
            return;
        }
        if (folder.find(Encounter.class, card.key())
                .filter(own -> own.getIdPart().equals(encounter.getIdPart()))
                .isEmpty()) {
            card = new Card(
                    finder.freeKey(card.key()),
                    card.source(),
                    "",
                    card.numbers(),
                    card.state(),
                    card.cleared(),
                    card.results());
            folder.create(encounter, card.key());
        }
        if (!move.next().value().equals(move.prior().value())) {
            // A late message for an old visit number still means this visit. An old account may have others.
            card.numbers().removeIf(number -> number.role() == Numbered.Role.AN && number.sameAs(move.prior(), true));
            encounter.getIdentifier().stream()
                    .filter(id -> move.identifier() != null && id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "VN"))
                    .forEach(id -> id.setUse(move.next().value().equals(id.getValue()) ? null : IdentifierUse.OLD));
        }
        card.numbers().add(move.next());
        if (move.identifier() != null) {
            Overlay.addIdentifiers(encounter, new Encounter().addIdentifier(move.identifier()));
        }
        finder.register().save(new Register.Filed<>(encounter, card, false), List.of(finder.ofSource()), move.field());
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
