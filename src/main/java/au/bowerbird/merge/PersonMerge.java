package au.bowerbird.merge;

import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Person;
import au.bowerbird.change.Uris;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Enumeration;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.RelatedPerson;

/** The facts that a patient and a relative both have. */
final class PersonMerge {
    private record Parts(
            List<HumanName> names,
            List<Address> addresses,
            List<ContactPoint> telecoms,
            DateType birthDate,
            Enumeration<AdministrativeGender> gender) {}

    private final Draft draft;
    private final DomainResource resource;
    private final Parts parts;
    private final SexAtBirthMerge sexAtBirth;
    private final GenderMerge gender;

    PersonMerge(Draft draft, Patient patient, SexAtBirthMerge sexAtBirth) {
        this(
                draft,
                patient,
                new Parts(
                        patient.getName(),
                        patient.getAddress(),
                        patient.getTelecom(),
                        patient.getBirthDateElement(),
                        patient.getGenderElement()),
                sexAtBirth);
    }

    PersonMerge(Draft draft, RelatedPerson relative) {
        this(
                draft,
                relative,
                new Parts(
                        relative.getName(),
                        relative.getAddress(),
                        relative.getTelecom(),
                        relative.getBirthDateElement(),
                        relative.getGenderElement()),
                new SexAtBirthMerge(draft, relative));
    }

    private PersonMerge(Draft draft, DomainResource resource, Parts parts, SexAtBirthMerge sexAtBirth) {
        this.draft = draft;
        this.resource = resource;
        this.parts = parts;
        this.sexAtBirth = sexAtBirth;
        this.gender = new GenderMerge(draft.supplier(), resource, parts.gender());
    }

    void apply(Person person) {
        Supplier supplier = draft.supplier();
        parts.names().removeIf(PersonMerge::isPlaceholder);
        person.names().forEach(entries -> new ListMerge<>(supplier, ListRules.NAMES).apply(parts.names(), entries));
        person.addresses()
                .forEach(entries -> new ListMerge<>(supplier, ListRules.ADDRESSES).apply(parts.addresses(), entries));
        person.telecoms()
                .forEach(entries -> new ListMerge<>(supplier, ListRules.TELECOMS).apply(parts.telecoms(), entries));
        birthDate(person.birthDate());
        gender.apply(person.administrativeSex());
        sexAtBirth.apply(person.statements());
        StatementMerge statements = new StatementMerge(draft, resource, result -> Optional.empty());
        Stream.of(Fact.RECORDED, Fact.GENDER_IDENTITY, Fact.PRONOUNS)
                .forEach(fact -> statements.apply(fact, person.statements()));
    }

    /** Settles what depends on several facts, and marks mandatory ones that are missing as AU Core asks. */
    void finish() {
        ListRules.dropFormerNames(parts.names());
        if (resource instanceof Patient) {
            if (parts.names().stream().noneMatch(HumanName::hasFamily)) {
                parts.names().stream()
                        .filter(name -> name.hasGiven() && Stamp.of(name) != null)
                        .reduce((first, last) -> last)
                        .ifPresent(ListRules::asSingleName);
            }
            if (parts.names().isEmpty()) {
                parts.names().add(Elements.unknown(new HumanName()));
            }
            if (!parts.birthDate().hasValue() && !parts.birthDate().hasExtension(Uris.ABSENT)) {
                Elements.unknown(parts.birthDate());
            }
            if (!parts.gender().hasValue()) {
                parts.gender().setValue(AdministrativeGender.UNKNOWN);
            }
        }
        gender.qualify();
        Entry.arrange(resource);
    }

    private void birthDate(Change<DateType> change) {
        DateType stored = parts.birthDate();
        DateType sent = change.value();
        if (!change.speaks() || !draft.supplier().mayWrite(stored, !stored.hasValue() && sent != null)) {
            return;
        }
        if (sent == null) {
            stored.setValue(null);
            stored.removeExtension(Uris.BIRTH_TIME);
            return;
        }
        boolean agrees = stored.hasValue() && stored.getValueAsString().startsWith(sent.getValueAsString());
        if (!agrees) {
            stored.setValueAsString(sent.getValueAsString());
            stored.removeExtension(Uris.ABSENT);
            stored.removeExtension(Uris.BIRTH_TIME);
        }
        if (sent.hasExtension(Uris.BIRTH_TIME) && resource instanceof Patient) {
            Extension time = stored.hasExtension(Uris.BIRTH_TIME)
                    ? stored.getExtensionByUrl(Uris.BIRTH_TIME)
                    : stored.addExtension().setUrl(Uris.BIRTH_TIME);
            time.setValue(sent.getExtensionByUrl(Uris.BIRTH_TIME).getValue().copy());
        }
        draft.supplier().mark(stored, "born");
    }

    private static boolean isPlaceholder(HumanName name) {
        return name.hasExtension(Uris.ABSENT) && !name.hasFamily() && !name.hasGiven() && !name.hasText();
    }
}
