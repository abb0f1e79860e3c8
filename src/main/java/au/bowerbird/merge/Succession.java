package au.bowerbird.merge;

import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** Finds a record's patient, and carries out a merge or a change of identifier around it. One for each patient. */
final class Succession {
    private final Draft draft;
    private final PatientFinder finder;
    private @Nullable Patient loser;

    Succession(Draft draft) {
        this.draft = draft;
        this.finder = new PatientFinder(draft);
    }

    /** An editable copy of the patient, or a new one. */
    Patient find(PatientChange change) {
        Identity identity = change.identity();
        Optional<Patient> found;
        if (change.event() instanceof Event.Merge merge) {
            found = findSurvivor(change, merge.prior());
        } else if (change.event() instanceof Event.Renumber renumber) {
            Identity prior = renumber.prior();
            List<Patient> candidates = finder.living(Stream.concat(identity.keys().stream(), prior.keys().stream())
                    .toList());
            found = finder.find(
                    change,
                    finder.holders(identity.recordNumberKeys()).isEmpty() ? prior : identity,
                    PatientFinder.single(candidates, prior).stream().toList());
        } else {
            found = finder.find(change, identity, finder.living(identity.keys()));
        }
        if (found.isEmpty() && change.event() == Event.Plain.AMEND) {
            throw PatientFinder.ambiguous(identity, "no patient has this identifier");
        }
        return found.map(Patient::copy).orElseGet(() -> PatientFinder.create(identity));
    }

    /** Retires the prior identity, once the patient has taken the record's own facts. */
    void complete(Patient patient, PatientChange change, SexAtBirthMerge sexAtBirth) {
        if (!(change.event() instanceof Event.Replacing replacing)) {
            return;
        }
        if (loser == null) {
            new IdentifierMerge(draft, patient)
                    .replace(replacing.prior(), change.identity(), replacing instanceof Event.Renumber);
            // A repeated merge has just applied its PID again, over what the first had inherited.
            finder.holders(replacing.prior().keys()).stream()
                    .filter(holder -> !Layer.referenceTo(holder).equals(Layer.referenceTo(patient)))
                    .forEach(retired -> new Inheritance(patient, retired).fillGapsOfPid());
            return;
        }
        Patient retired = loser.copy().setActive(false);
        retired.addLink().setType(LinkType.REPLACEDBY).setOther(new Reference(Layer.referenceTo(patient)));
        patient.addLink().setType(LinkType.REPLACES).setOther(new Reference(Layer.referenceTo(retired)));
        draft.save(
                retired, PatientFinder.businessKey(retired), replacing.prior().field());
        new Inheritance(patient, loser).fillGaps(sexAtBirth, replacing.prior().field());
    }

    private Optional<Patient> findSurvivor(PatientChange change, Identity prior) {
        Identity identity = change.identity();
        Patient named = finder.find(change, prior, finder.living(prior.keys())).orElse(null);
        if (named == null) {
            return finder.find(change, identity, finder.living(identity.keys()));
        }
        boolean priorIsCurrent =
                finder.holders(prior.keys()).contains(named) && IdentifierMerge.holdsAsCurrent(named, prior.keys());
        List<Key> own = identity.recordNumbers().isEmpty() ? identity.keys() : identity.recordNumberKeys();
        if (finder.living(own).contains(named)) {
            if (priorIsCurrent && !IdentifierMerge.holdsAsCurrent(named, own)) {
                throw new Refusal(Refusal.Reason.BAD_VALUE, prior.field(), "this would reverse an earlier merge");
            }
            return PatientFinder.single(finder.living(identity.keys()), identity);
        }
        if (!priorIsCurrent) {
            throw PatientFinder.ambiguous(
                    prior, "that number was already merged into another patient, " + Layer.referenceTo(named));
        }
        loser = named;
        // Both may carry the person's one IHI.
        return finder.find(
                change,
                identity,
                finder.living(identity.keys()).stream()
                        .filter(patient -> !patient.equals(named))
                        .toList());
    }
}
