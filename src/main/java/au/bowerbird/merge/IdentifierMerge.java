package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin.Standing;
import au.bowerbird.change.Uris;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;

/** A patient's identifiers accumulate, and a replaced one is marked old. */
record IdentifierMerge(Draft draft, Patient patient) {
    static boolean holdsAsCurrent(Patient patient, Collection<Key> keys) {
        return patient.getIdentifier().stream()
                .anyMatch(id -> id.getUse() != IdentifierUse.OLD && keys.contains(Key.of(id)));
    }

    void apply(Identity identity, Event event) {
        identity.recordNumbers().forEach(this::addRecordNumber);
        if (event instanceof Event.Replacing replacing && replacing.prior().ihi() != null && identity.ihi() != null) {
            stored(Key.of(replacing.prior().ihi())).ifPresent(IdentifierMerge::retire);
            if (current(Uris.IHI).isEmpty()) {
                makeCurrent(identity.ihi());
            }
        }
        if (identity.ihi() != null) {
            addIhi(identity.ihi(), identity.field());
        }
        identity.others().stream()
                .collect(Collectors.groupingBy(Identifier::getSystem, TreeMap::new, Collectors.toList()))
                .forEach((system, sent) -> addOthers(system, sent, identity.field()));
        Stamp.number(patient.getIdentifier());
    }

    /** @param renumbering the numbers that take over become current, even if they were old */
    void replace(Identity prior, Identity successor, boolean renumbering) {
        for (Identity.RecordNumber number : prior.recordNumbers()) {
            addRecordNumber(number);
            number.keys().forEach(key -> stored(key).ifPresent(IdentifierMerge::retire));
        }
        if (renumbering) {
            successor.recordNumbers().forEach(number -> stored(Key.of(number.identifier()))
                    .filter(id -> id.getUse() == IdentifierUse.OLD)
                    .ifPresent(id -> id.setUse(null)));
        }
    }

    private void addRecordNumber(Identity.RecordNumber number) {
        Identifier sent = number.identifier();
        Identifier stored = stored(Key.of(sent)).orElse(null);
        if (stored == null) {
            // A merged patient's number stays with that patient, and leads here by its link.
            if (new PatientFinder(draft).holders(number.keys()).stream().allMatch(holder -> Layer.referenceTo(holder)
                    .equals(Layer.referenceTo(patient)))) {
                patient.addIdentifier(sent.copy());
            }
            return;
        }
        if (sent.hasType() && Chart.scopesOf(patient).isEmpty()) {
            stored.getType()
                    .addCoding(sent.getType().getCodingFirstRep().copy()); // another writer created this patient
            stored.getAssigner()
                    .setDisplay(requireNonNullElse(
                            stored.getAssigner().getDisplay(),
                            sent.getAssigner().getDisplay()));
        }
        if (sent.hasPeriod() && draft.supplier().is(Standing.CURRENT)) {
            stored.setPeriod(sent.getPeriod().copy());
        }
    }

    private void addIhi(Identifier sent, String field) {
        if (stored(Key.of(sent)).isPresent()) {
            return;
        }
        if (current(Uris.IHI).isEmpty()) {
            patient.addIdentifier(sent.copy());
        } else {
            draft.findings().conflict(field, "the IHI differs from the patient's stored IHI, which stays");
        }
    }

    private void addOthers(String system, List<Identifier> sent, String field) {
        Supplier supplier = draft.supplier();
        List<Identifier> stored = current(system);
        if (!stored.stream().allMatch(id -> supplier.mayWrite(id, false))) {
            return;
        }
        boolean isCard = system.equals(Uris.MEDICARE) || system.equals(Uris.DVA);
        // Ten digits name the same Medicare card as eleven, without the person's place on it.
        BiPredicate<Identifier, Identifier> covers = (held, given) -> held.hasValue()
                && (system.equals(Uris.MEDICARE)
                        ? held.getValue().startsWith(given.getValue())
                        : held.getValue().equals(given.getValue()));
        stored.stream()
                .filter(held ->
                        isCard && Stamp.of(held) != null && sent.stream().noneMatch(given -> covers.test(held, given)))
                .forEach(IdentifierMerge::retire);
        for (Identifier given : sent) {
            Optional<Identifier> held = current(system).stream()
                    .filter(id -> covers.test(id, given))
                    .findFirst();
            if (held.isEmpty() && system.equals(Uris.DVA) && !current(system).isEmpty()) {
                draft.findings().leftOut(field, "AU Core allows one DVA number, and the patient has another");
            } else if (held.isEmpty()) {
                supplier.stamp("number", "").put(makeCurrent(given));
            } else if (Stamp.of(held.get()) != null) {
                update(held.get(), given);
            }
        }
    }

    private void update(Identifier held, Identifier given) {
        held.setType(given.getType().copy());
        if (given.hasPeriod()) {
            held.setPeriod(given.getPeriod().copy());
        }
        if (Stamp.is(held, stamp -> stamp.standing() != Standing.CURRENT)) {
            draft.supplier().stamp("number", "").put(held);
        }
    }

    private Identifier makeCurrent(Identifier sent) {
        Identifier held = stored(Key.of(sent)).orElseGet(() -> patient.addIdentifier(sent.copy())
                .getIdentifier()
                .get(patient.getIdentifier().size() - 1));
        return held.setUse(null).setType(sent.getType().copy());
    }

    /** AU Core allows one identifier typed as an IHI, and one as a DVA number, so an old one keeps its type as text. */
    private static void retire(Identifier identifier) {
        identifier.setUse(IdentifierUse.OLD);
        if (Uris.IHI.equals(identifier.getSystem()) || Uris.DVA.equals(identifier.getSystem())) {
            identifier.setType(new CodeableConcept()
                    .setText(Uris.IHI.equals(identifier.getSystem()) ? "Former IHI" : "Former DVA number"));
        }
    }

    private Optional<Identifier> stored(Key key) {
        return patient.getIdentifier().stream()
                .filter(id -> Key.of(id).equals(key))
                .findFirst();
    }

    private List<Identifier> current(String system) {
        return patient.getIdentifier().stream()
                .filter(id -> system.equals(id.getSystem()) && id.getUse() != IdentifierUse.OLD)
                .toList();
    }
}
