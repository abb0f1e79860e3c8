package au.bowerbird.merge;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.jspecify.annotations.Nullable;

/** Finds a patient by record number or IHI, never by anything else. */
record PatientFinder(Draft draft) {
    static Key businessKey(Patient patient) {
        return Chart.scopesOf(patient).stream().findFirst().orElseGet(() -> Key.of(patient.getIdentifierFirstRep()));
    }

    static Patient create(Identity identity) {
        Patient patient = new Patient().setActive(true);
        patient.setId(BusinessKeys.uuid("Patient\n" + identity.keys().get(0)));
        return patient;
    }

    /** The patients that hold these keys, retired or not. An IHI that was corrected is someone else's. */
    List<Patient> holders(Collection<Key> keys) {
        return draft.layer().find("Patient", keys).stream()
                .map(Patient.class::cast)
                .filter(patient -> patient.getIdentifier().stream()
                        .anyMatch(id -> keys.contains(Key.of(id))
                                && !(Uris.IHI.equals(id.getSystem()) && id.getUse() == IdentifierUse.OLD)))
                .toList();
    }

    /** The patients that these keys lead to, after merges. */
    List<Patient> living(Collection<Key> keys) {
        return holders(keys).stream().map(this::survivorOf).distinct().toList();
    }

    /** @throws Refusal when the record may be about someone else */
    Optional<Patient> find(PatientChange change, Identity identity, List<Patient> candidates) {
        Optional<Patient> found = single(candidates, identity);
        found.ifPresent(patient -> {
            boolean byNumber = living(identity.recordNumberKeys()).contains(patient);
            boolean bornAnotherDay = birthDatesDiffer(patient, change.person());
            if (!byNumber && bornAnotherDay) {
                throw ambiguous(
                        identity, "only the IHI matches " + Layer.referenceTo(patient) + ", whose birth date differs");
            }
            if (draft.supplier().origin().fromTable() && bornAnotherDay && namesDiffer(patient, change.person())) {
                throw ambiguous(
                        identity,
                        "the name and birth date both differ from those of " + Layer.referenceTo(patient)
                                + ", who has this number");
            }
        });
        return found;
    }

    /** True when the record's numbers were all merged into this patient, or replaced. */
    boolean isByOldNumber(Identity identity, Patient patient) {
        List<Key> numbers = identity.recordNumberKeys();
        return !IdentifierMerge.holdsAsCurrent(patient, numbers)
                && !holders(numbers).isEmpty();
    }

    static Optional<Patient> single(List<Patient> candidates, Identity identity) {
        if (candidates.size() > 1) {
            throw ambiguous(
                    identity,
                    "the identifiers lead to more than one patient: "
                            + candidates.stream().map(Layer::referenceTo).collect(Collectors.joining(", ")));
        }
        return candidates.stream().findFirst();
    }

    static Refusal ambiguous(Identity identity, String cause) {
        return new Refusal(Refusal.Reason.AMBIGUOUS_PATIENT, identity.field(), cause);
    }

    Patient survivorOf(Patient patient) {
        Set<Patient> passed = new HashSet<>(); // another writer's links may form a circle
        Patient current = patient;
        while (passed.add(current)) {
            current = current.getLink().stream()
                    .filter(link -> link.getType() == LinkType.REPLACEDBY)
                    .findFirst()
                    .flatMap(link -> draft.follow(link.getOther(), "Patient"))
                    .map(Patient.class::cast)
                    .orElse(current);
        }
        return current;
    }

    private static boolean birthDatesDiffer(Patient patient, Person person) {
        DateType sent = person.birthDate().value();
        String stored = patient.getBirthDateElement().getValueAsString();
        return sent != null
                && stored != null
                && !stored.startsWith(sent.getValueAsString())
                && !sent.getValueAsString().startsWith(stored);
    }

    private static boolean namesDiffer(Patient patient, Person person) {
        List<HumanName> sent = person.names().stream()
                .flatMap(entries -> entries.values().stream())
                .filter(name -> name.getUse() != NameUse.USUAL)
                .toList();
        List<HumanName> stored = patient.getName().stream()
                .filter(name -> name.hasFamily() || name.hasGiven())
                .toList();
        return !sent.isEmpty()
                && !stored.isEmpty()
                && sent.stream().noneMatch(name -> stored.stream()
                        .anyMatch(other -> agree(name.getFamily(), other.getFamily())
                                && agree(firstGiven(name), firstGiven(other))));
    }

    private static @Nullable String firstGiven(HumanName name) {
        return name.hasGiven() ? name.getGivenAsSingleString().replaceFirst(" .*", "") : null;
    }

    private static boolean agree(@Nullable String one, @Nullable String other) {
        return one == null || other == null || one.equalsIgnoreCase(other);
    }
}
