package au.bowerbird.merge;

import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.ledger.Dossier;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;

/** Finds a record's patient, and carries out a merge or a change of identifier around it. One for each patient. */
final class Succession {
    private final Draft draft;
    private final Family family;
    private final Guard guard;
    private final PatientChange change;
    private final Identity identity;

    Succession(Draft draft, PatientChange change) {
        this.draft = draft;
        this.family = new Family(draft);
        this.change = change;
        Identity located = change.event() == Event.Plain.AMEND
                ? change.identity()
                : new Authorities(draft).locate(change.identity(), change.person());
        Key assignee = draft.supplier().origin().assignee();
        this.identity = assignee == null ? located : new Assignment(draft, assignee).narrow(located);
        this.guard = new Guard(draft, change.person(), assignee != null);
    }

    /** The record's identifiers, without any that an operator has said are someone else's. */
    Identity identity() {
        return draft.supplier().origin().assignee() == null ? change.identity() : identity;
    }

    /** An editable copy of the patient, or a new one, with the record's identifiers and links. */
    Addressee open() {
        if (change.event() == Event.Plain.AMEND) {
            Patient survivor = guard.find(identity, null)
                    .map(found -> family.survivorOf(found.patient()))
                    .orElseThrow(() -> Guard.held(identity, "no patient has this identifier"));
            return guard.earlier(identity)
                    .filter(found -> !Family.same(found.patient(), survivor))
                    .map(found -> new Addressee(found.patient().copy(), found.key()))
                    .orElseGet(() -> new Addressee(survivor.copy(), Family.businessKey(survivor)));
        }
        Optional<Addressee> earlier = guard.earlier(identity);
        if (earlier.isPresent()) {
            return identified(earlier); // what it did to numbers and links is done, and may since have been undone
        } else if (change.event() instanceof Event.Replacing replacing) {
            Identity prior = new Authorities(draft).locate(replacing.prior(), Person.stating(List.of()));
            return replacing instanceof Event.Merge ? merge(prior) : renumber(prior);
        }
        Optional<Addressee> found = checked(guard.find(identity, null));
        return identified(change.event() == Event.Plain.UNLINK ? found : found.map(guard::amongMerged));
    }

    private Addressee merge(Identity prior) {
        if (draft.supplier().origin().fromTable()
                && family.holders(identity.keys()).isEmpty()) {
            throw Guard.held(identity, "no patient has this number yet"); // such a row says too little to make one
        }
        Addressee named = guard.find(prior, null).orElse(null);
        if (named == null) {
            Addressee survivor = identified(checked(guard.find(identity, null)));
            new Identification(draft, survivor.patient()).replace(prior, identity);
            for (Identity.RecordNumber number : prior.recordNumbers()) {
                draft.dossierOf(survivor.patient()).retiredNumbers().add(Key.of(number.identifier()));
                admits(
                        draft.dossierOf(survivor.patient(), Key.of(number.identifier())),
                        Dossier.MERGE,
                        Family.businessKey(survivor.patient()),
                        prior);
            }
            return survivor;
        }
        Patient loser = family.survivorOf(named.patient());
        List<Key> own = identity.recordNumbers().isEmpty() ? identity.keys() : identity.recordNumberKeys();
        if (family.holders(own).stream().anyMatch(holder -> Family.same(family.survivorOf(holder), loser))) {
            Optional<Addressee> same = checked(guard.find(identity, null));
            if (named.isLive() && !same.orElseThrow().isLive()) {
                throw new Refusal(Refusal.Reason.BAD_VALUE, prior.field(), "this would reverse an earlier merge");
            }
            return named.isLive() ? renumbered(same.orElseThrow(), prior) : identified(same);
        } else if (!named.isLive()) {
            throw Guard.held(prior, "that number was already merged into another patient, " + Layer.referenceTo(loser));
        }
        Addressee survivor = identified(checked(guard.find(identity, loser)));
        if (admits(draft.dossierOf(loser), Dossier.MERGE, Family.businessKey(survivor.patient()), prior)) {
            new Links(draft).merge(loser.copy(), survivor.patient(), prior.field());
        }
        return survivor;
    }

    private Addressee renumber(Identity prior) {
        Addressee named = guard.find(prior, null).orElse(null);
        Optional<Addressee> other = guard.find(identity, named == null ? null : family.survivorOf(named.patient()));
        if (named == null) {
            return renumbered(identified(checked(other)), prior);
        } else if (other.isPresent()) {
            throw Guard.held(
                    prior,
                    "the identifiers lead to more than one patient: "
                            + Layer.referenceTo(other.get().patient()) + ", " + Layer.referenceTo(named.patient()));
        }
        // With its new number already live, the patient is found by that.
        Addressee found = identity.recordNumberKeys().stream()
                .map(key -> new Addressee(named.patient(), key))
                .filter(Addressee::isLive)
                .findFirst()
                .orElse(named);
        guard.checkPerson(identity, found);
        return renumbered(found, prior);
    }

    private Addressee renumbered(Addressee found, Identity prior) {
        Patient patient = found.patient().copy();
        List<Key> pair = Stream.of(prior, identity)
                .map(side -> side.keys().stream()
                        .filter(key ->
                                !(prior.keys().contains(key) && identity.keys().contains(key)))
                        .findFirst()
                        .orElse(found.key()))
                .toList();
        if (admits(draft.dossierOf(patient), "renumber " + pair.get(0), Collections.min(pair), prior)) {
            new Identification(draft, patient).replace(prior, identity);
            draft.dossierOf(patient).retiredNumbers().removeIf(number -> Family.holdsAsLive(patient, number));
        }
        new Identification(draft, patient).add(identity);
        return new Addressee(
                patient,
                identity.keys().stream()
                        .filter(Target.keysOf(patient)::contains)
                        .findFirst()
                        .orElse(found.key()));
    }

    private Optional<Addressee> checked(Optional<Addressee> found) {
        found.ifPresent(addressee -> guard.checkPerson(identity, addressee));
        return found;
    }

    private Addressee identified(Optional<Addressee> found) {
        Addressee addressee = found.map(stored -> new Addressee(stored.patient().copy(), stored.key()))
                .orElseGet(() ->
                        new Addressee(guard.create(identity), identity.keys().get(0)));
        new Identification(draft, addressee.patient()).add(identity);
        return addressee;
    }

    private boolean admits(Dossier dossier, String event, Key other, Identity prior) {
        return new Links(draft).admits(dossier, event, other, prior.field());
    }
}
