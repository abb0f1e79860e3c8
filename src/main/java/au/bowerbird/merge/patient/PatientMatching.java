package au.bowerbird.merge.patient;

import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;

/** Finds a record's patient, and carries out a merge or a change of identifier around it. One for each patient. */
@Internal
public final class PatientMatching {
    private final Draft draft;
    private final MergedPatients family;
    private final IdentityGuard guard;
    private final PatientChange change;
    private final Identity identity;

    public PatientMatching(Draft draft, PatientChange change) {
        this.draft = draft;
        this.family = new MergedPatients(draft);
        this.change = change;
        Identity located = change.event() == Event.Plain.AMEND
                ? change.identity()
                : new Authorities(draft).locate(change.identity(), change.person());
        Key assignee = draft.supplier().origin().assignee();
        this.identity = assignee == null ? located : new Assignment(draft, assignee).narrow(located);
        this.guard = new IdentityGuard(draft, change.person(), assignee != null);
    }

    /** The record's identifiers, without any that an operator has said are someone else's. */
    public Identity identity() {
        return draft.supplier().origin().assignee() == null ? change.identity() : identity;
    }

    /** An editable copy of the patient, or a new one, with the record's identifiers and links. */
    public FoundPatient open() {
        if (change.event() == Event.Plain.AMEND) {
            Patient survivor = guard.find(identity, null)
                    .map(found -> family.survivorOf(found.patient()))
                    .orElseThrow(() -> IdentityGuard.held(identity, "no patient has this identifier"));
            return guard.earlier(identity)
                    .filter(found -> !MergedPatients.same(found.patient(), survivor))
                    .map(found -> new FoundPatient(found.patient().copy(), found.key()))
                    .orElseGet(() -> new FoundPatient(survivor.copy(), MergedPatients.businessKey(survivor)));
        }
        Optional<FoundPatient> earlier = guard.earlier(identity);
        if (earlier.isPresent()) {
            return identified(earlier); // what it did to numbers and links is done, and may since have been undone
        } else if (change.event() instanceof Event.Replacing replacing) {
            Identity prior = new Authorities(draft).locate(replacing.prior(), change.person());
            return replacing instanceof Event.Merge ? merge(prior) : renumber(prior);
        }
        Optional<FoundPatient> found = checked(guard.find(identity, null));
        return identified(change.event() == Event.Plain.UNLINK ? found : found.map(guard::amongMerged));
    }

    private FoundPatient merge(Identity prior) {
        if (draft.supplier().origin().fromTable()
                && family.holders(identity.keys()).isEmpty()) {
            throw IdentityGuard.held(
                    identity, "no patient has this number yet"); // such a row says too little to make one
        }
        FoundPatient named = guard.find(prior, null).orElse(null);
        if (named == null) {
            FoundPatient survivor = identified(checked(guard.find(identity, null)));
            new IdentifierUpdate(draft, survivor.patient()).replace(prior, identity);
            for (Identity.RecordNumber number : prior.recordNumbers()) {
                draft.dossierOf(survivor.patient()).retiredNumbers().add(Key.of(number.identifier()));
                admits(
                        draft.dossierOf(survivor.patient(), Key.of(number.identifier())),
                        Dossier.MERGE,
                        MergedPatients.businessKey(survivor.patient()),
                        prior);
            }
            return survivor;
        }
        Patient loser = family.survivorOf(named.patient());
        List<Key> own = identity.recordNumbers().isEmpty() ? identity.keys() : identity.recordNumberKeys();
        if (family.holders(own).stream().anyMatch(holder -> MergedPatients.same(family.survivorOf(holder), loser))) {
            Optional<FoundPatient> same = checked(guard.find(identity, null));
            if (named.isLive() && !same.orElseThrow().isLive()) {
                throw new Refusal(Refusal.Reason.BAD_VALUE, prior.field(), "this would reverse an earlier merge");
            }
            return named.isLive() ? renumbered(same.orElseThrow(), prior) : identified(same);
        } else if (!named.isLive()) {
            throw IdentityGuard.held(
                    prior, "that number was already merged into another patient, " + Layer.referenceTo(loser));
        }
        FoundPatient survivor = identified(checked(guard.find(identity, loser)));
        if (admits(draft.dossierOf(loser), Dossier.MERGE, MergedPatients.businessKey(survivor.patient()), prior)) {
            new PatientLinks(draft).merge(loser.copy(), survivor.patient(), prior.field());
        }
        return survivor;
    }

    private FoundPatient renumber(Identity prior) {
        FoundPatient named = guard.find(prior, null).orElse(null);
        Optional<FoundPatient> other = guard.find(identity, named == null ? null : family.survivorOf(named.patient()));
        if (named == null) {
            return renumbered(identified(checked(other)), prior);
        } else if (other.isPresent()) {
            throw IdentityGuard.held(
                    prior,
                    "the identifiers lead to more than one patient: "
                            + Layer.referenceTo(other.get().patient()) + ", " + Layer.referenceTo(named.patient()));
        }
        // With its new number already live, the patient is found by that.
        FoundPatient found = identity.recordNumberKeys().stream()
                .map(key -> new FoundPatient(named.patient(), key))
                .filter(FoundPatient::isLive)
                .findFirst()
                .orElse(named);
        guard.checkPerson(identity, found);
        return renumbered(found, prior);
    }

    private FoundPatient renumbered(FoundPatient found, Identity prior) {
        Patient patient = found.patient().copy();
        List<Key> pair = Stream.of(prior, identity)
                .map(side -> side.keys().stream()
                        .filter(key ->
                                !(prior.keys().contains(key) && identity.keys().contains(key)))
                        .findFirst()
                        .orElse(found.key()))
                .toList();
        if (admits(draft.dossierOf(patient), "renumber " + pair.get(0), Collections.min(pair), prior)) {
            new IdentifierUpdate(draft, patient).replace(prior, identity);
            draft.dossierOf(patient).retiredNumbers().removeIf(number -> MergedPatients.holdsAsLive(patient, number));
        }
        new IdentifierUpdate(draft, patient).add(identity);
        return new FoundPatient(
                patient,
                identity.keys().stream()
                        .filter(Target.keysOf(patient)::contains)
                        .findFirst()
                        .orElse(found.key()));
    }

    private Optional<FoundPatient> checked(Optional<FoundPatient> found) {
        found.ifPresent(addressee -> guard.checkPerson(identity, addressee));
        return found;
    }

    private FoundPatient identified(Optional<FoundPatient> found) {
        FoundPatient addressee = found.map(
                        stored -> new FoundPatient(stored.patient().copy(), stored.key()))
                .orElseGet(() ->
                        new FoundPatient(guard.create(identity), identity.keys().get(0)));
        new IdentifierUpdate(draft, addressee.patient()).add(identity);
        return addressee;
    }

    private boolean admits(Dossier dossier, String event, Key other, Identity prior) {
        return new PatientLinks(draft).admits(dossier, event, other, prior.field());
    }
}
