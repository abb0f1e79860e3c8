package au.bowerbird.merge.patient;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import au.bowerbird.portrait.Portrait;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;

/** Patients as merges have joined them. The server's links decide, so another writer's merge counts too. */
@Internal
public record MergedPatients(Draft draft) {

    public static boolean same(Patient one, Patient other) {
        return Layer.referenceTo(one).equals(Layer.referenceTo(other));
    }

    /** The patient's record numbers and IHI. Identifiers only accumulate, so a resource keyed by one is always found. */
    public static List<Key> keysOf(Patient patient) {
        List<Key> keys = new ArrayList<>();
        for (Identifier id : patient.getIdentifier()) {
            if (Uris.IHI.equals(id.getSystem()) || id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "MR")) {
                keys.add(Key.of(id));
            }
        }
        return keys;
    }

    /** A key that finds the patient. */
    public static Key businessKey(Patient patient) {
        return keysOf(patient).stream()
                .filter(key -> answersTo(patient, key))
                .findFirst()
                .orElseGet(() -> Key.of(patient.getIdentifierFirstRep()));
    }

    static boolean holdsAsLive(Patient patient, Key key) {
        return patient.getIdentifier().stream()
                .anyMatch(id -> id.getUse() != IdentifierUse.OLD && key.equals(Key.of(id)));
    }

    /** An old record number still does. An IHI that was corrected away is someone else's. */
    public static boolean answersTo(Patient patient, Key key) {
        return key.system().equals(Uris.IHI)
                ? holdsAsLive(patient, key)
                : Target.keysOf(patient).contains(key);
    }

    /** The patients that answer to these keys, retired or not. */
    List<Patient> holders(Collection<Key> keys) {
        return draft.layer().find("Patient", keys).stream()
                .map(Patient.class::cast)
                .filter(patient -> keys.stream().anyMatch(key -> answersTo(patient, key)))
                .toList();
    }

    public Patient survivorOf(Patient patient) {
        List<Patient> chain = follow(patient, LinkType.REPLACEDBY);
        return chain.get(chain.size() - 1);
    }

    /** The patient, then those that were merged into it. */
    public List<Patient> members(Patient patient) {
        return follow(patient, LinkType.REPLACES);
    }

    /** The patient, then all that links of this type lead to. Another writer's links may form a circle. */
    public List<Patient> follow(Patient patient, LinkType type) {
        List<Patient> found = new ArrayList<>(List.of(patient));
        for (int i = 0; i < found.size(); i++) {
            for (Patient other : linked(found.get(i), type)) {
                if (found.stream().noneMatch(known -> same(known, other))) {
                    found.add(other);
                }
            }
        }
        return found;
    }

    /** The patient's dossier, with those of all who were merged into it. */
    public Portrait portrait(Patient patient) {
        return new Portrait(patient, lineage(patient, new HashSet<>(Set.of(Layer.referenceTo(patient)))));
    }

    private Lineage lineage(Patient patient, Set<String> seen) {
        Dossier dossier = draft.dossierOf(patient);
        List<Lineage> merged = new ArrayList<>();
        dossier.retiredNumbers().forEach(number -> merged.add(Lineage.of(draft.dossierOf(patient, number))));
        for (Patient loser : linked(patient, LinkType.REPLACES)) {
            if (seen.add(Layer.referenceTo(loser))) {
                merged.add(lineage(loser, seen));
            }
        }
        return new Lineage(dossier, merged);
    }

    private List<Patient> linked(Patient patient, LinkType type) {
        return patient.getLink().isEmpty()
                ? List.of()
                : patient.getLink().stream()
                        .filter(link -> link.getType() == type)
                        .flatMap(link -> draft.follow(link.getOther(), "Patient").stream())
                        .map(Patient.class::cast)
                        .toList();
    }
}
