package au.bowerbird.merge.patient;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Person;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.Draft;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Patient;

/** An operator has said whose a record is. It loses the keys that are other people's, and finds that patient by the rest. */
record Assignment(Draft draft, Key assignee) {
    Identity narrow(Identity identity) {
        MergedPatients family = new MergedPatients(draft);
        boolean isNew = assignee.equals(Origin.SOMEONE_NEW);
        List<Patient> chosen = isNew ? madeByThisRecord(identity) : family.holders(List.of(assignee));
        if (!isNew && chosen.size() != 1) {
            throw IdentityGuard.held(
                    identity, "the patient that an operator chose is no longer the one holder of their number");
        }
        Predicate<List<Key>> isAnothers = keys -> draft.layer().find("Patient", keys).stream()
                .map(holder -> family.survivorOf((Patient) holder))
                .anyMatch(holder ->
                        chosen.stream().noneMatch(own -> MergedPatients.same(family.survivorOf(own), holder)));
        List<Identity.RecordNumber> numbers = identity.recordNumbers().stream()
                .filter(number -> !isAnothers.test(number.keys()))
                .collect(Collectors.toCollection(ArrayList::new));
        Identifier ihi =
                identity.ihi() == null || isAnothers.test(List.of(Key.of(identity.ihi()))) ? null : identity.ihi();
        if (numbers.size() < identity.recordNumbers().size() || (ihi == null && identity.ihi() != null)) {
            draft.findings()
                    .leftOut(
                            identity.field(),
                            "an operator said whose record this is, so another patient's identifier is left out");
        }
        if (!isNew
                && family.holders(new Identity(numbers, ihi, List.of(), "").keys())
                        .isEmpty()) {
            Identifier own = chosen.get(0).getIdentifier().stream()
                    .filter(id -> Key.of(id).equals(assignee))
                    .findFirst()
                    .orElseThrow()
                    .copy();
            if (assignee.system().equals(Uris.IHI)) {
                ihi = own;
            } else {
                numbers.add(new Identity.RecordNumber(own, List.of(assignee)));
            }
        } else if (numbers.isEmpty() && ihi == null) {
            throw IdentityGuard.held(
                    identity,
                    "each of its identifiers is another patient's, so a new patient would have none: edit the record");
        }
        return new Identity(numbers, ihi, identity.others(), identity.field());
    }

    /** Finds the patient that this record created, if it is being replayed. */
    private List<Patient> madeByThisRecord(Identity identity) {
        return new IdentityGuard(draft, Person.stating(List.of()))
                .earlier(identity).map(FoundPatient::patient).stream().toList();
    }
}
