package au.bowerbird.merge.patient;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.Draft;
import au.bowerbird.portrait.FactElements;
import au.bowerbird.portrait.Stamp;
import java.util.List;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;

/** A patient's identifiers accumulate, and a replaced one is marked old. Medicare and DVA numbers are the ledger's. */
record IdentifierUpdate(Draft draft, Patient patient) {
    void add(Identity identity) {
        boolean isLatest = draft.supplier().is(Origin.Standing.CURRENT)
                && draft.place() >= draft.dossierOf(patient).lastPlace();
        identity.recordNumbers().forEach(number -> add(number, isLatest));
        Identifier ihi = identity.ihi();
        if (ihi != null) {
            addIhi(ihi, identity.field(), isLatest);
        }
        identity.others().stream()
                .filter(other -> FactElements.cardTopic(other).isEmpty())
                .forEach(other -> addOther(other, isLatest));
        Stamp.number(patient.getIdentifier());
    }

    /** Marks the prior keys old. Those that take over from a live one become live, even if they were old. */
    void replace(Identity prior, Identity successor) {
        boolean wasLive = prior.keys().stream().anyMatch(key -> MergedPatients.holdsAsLive(patient, key));
        prior.recordNumbers().forEach(number -> add(number, false));
        stored(prior.recordNumberKeys()).forEach(FactElements::retire);
        if (wasLive) {
            stored(successor.recordNumberKeys())
                    .forEach(id -> id.setUse(id.getUse() == IdentifierUse.OLD ? null : id.getUse()));
        }
        if (prior.ihi() != null
                && (successor.ihi() != null || prior.recordNumbers().isEmpty())) {
            stored(List.of(Key.of(prior.ihi()))).forEach(FactElements::retire);
        }
        if (prior.ihi() != null && successor.ihi() != null) {
            for (Identifier id : hasLiveIhi() ? List.<Identifier>of() : stored(List.of(Key.of(successor.ihi())))) {
                id.setUse(null).setType(successor.ihi().getType().copy());
            }
        }
    }

    private void add(Identity.RecordNumber number, boolean isLatest) {
        Identifier sent = number.identifier();
        List<Identifier> held = stored(number.keys());
        // A merged patient's number stays with that patient, and leads here by its link.
        boolean isAnothers = held.isEmpty()
                && !new MergedPatients(draft).holders(number.keys()).isEmpty();
        boolean hasNewSystem = stored(List.of(Key.of(sent))).isEmpty() && !Authorities.isOurs(Key.of(sent));
        if (!isAnothers && (held.isEmpty() || hasNewSystem)) {
            patient.addIdentifier(
                    sent.copy().setUse(held.isEmpty() ? null : held.get(0).getUse()));
        }
        for (Identifier id : held) {
            if (MergedPatients.keysOf(patient).isEmpty()) {
                id.getType()
                        .addCoding(sent.getType().getCodingFirstRep().copy()); // another writer created this patient
                id.getAssigner()
                        .setDisplay(requireNonNullElse(
                                id.getAssigner().getDisplay(),
                                sent.getAssigner().getDisplay()));
            }
            if (sent.hasPeriod() && isLatest) {
                id.setPeriod(sent.getPeriod().copy());
            }
        }
        new Authorities(draft).note(number, patient);
    }

    private void addIhi(Identifier ihi, String field, boolean isLatest) {
        Key key = Key.of(ihi);
        List<Identifier> held = stored(List.of(key));
        boolean isFree = new MergedPatients(draft).holders(List.of(key)).isEmpty();
        if (held.isEmpty() && hasLiveIhi()) {
            draft.findings().conflict(field, "the IHI differs from the patient's stored IHI, which stays");
        } else if (held.isEmpty() && (isFree || !FactElements.isRetired(patient))) {
            patient.addIdentifier(ihi.copy());
        } else if (!hasLiveIhi()
                && isFree
                && isLatest
                && draft.dossierOf(patient).markCleared(key, draft.supplier().owner(), false)) {
            held.forEach(id -> id.setUse(null).setType(ihi.getType().copy()));
        }
    }

    private void addOther(Identifier sent, boolean isLatest) {
        List<Identifier> ours = patient.getIdentifier().stream()
                .filter(id -> sent.getSystem().equals(id.getSystem()) && Stamp.of(id) != null)
                .toList();
        if (Uris.IHI.equals(sent.getSystem())) {
            // Only a source that gave an IHI clears it, and only that source brings it back.
            patient.getIdentifier().stream()
                    .filter(id -> Uris.IHI.equals(id.getSystem())
                            && isLatest
                            && draft.dossierOf(patient)
                                    .markCleared(Key.of(id), draft.supplier().owner(), true))
                    .forEach(FactElements::retire);
        } else if (!sent.hasValue()) {
            ours.stream().filter(id -> isLatest).forEach(FactElements::retire);
        } else if (stored(List.of(Key.of(sent))).isEmpty()) {
            patient.addIdentifier(new Stamp(
                            draft.supplier().owner(), draft.supplier().origin().standing(), "number", "")
                    .put(sent.copy()));
        } else if (isLatest) {
            ours.stream()
                    .filter(id -> sent.getValue().equals(id.getValue())
                            && Stamp.is(id, stamp -> stamp.owner()
                                    .equals(draft.supplier().owner())))
                    .forEach(id -> id.setUse(null)
                            .setPeriod(sent.hasPeriod() ? sent.getPeriod().copy() : id.getPeriod()));
        }
    }

    private boolean hasLiveIhi() {
        return patient.getIdentifier().stream()
                .anyMatch(id -> Uris.IHI.equals(id.getSystem()) && id.getUse() != IdentifierUse.OLD);
    }

    private List<Identifier> stored(List<Key> keys) {
        return patient.getIdentifier().stream()
                .filter(id -> keys.contains(Key.of(id)))
                .toList();
    }
}
