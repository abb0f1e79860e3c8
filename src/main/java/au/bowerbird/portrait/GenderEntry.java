package au.bowerbird.portrait;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Slots;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import java.util.List;
import java.util.Optional;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Enumeration;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.jspecify.annotations.Nullable;

/** The gender element, and the one recordedSexOrGender entry that explains it. The ledger keeps the two as one item. */
record GenderEntry(DomainResource resource) {
    static final String SLOT = "gender";
    static final String QUALIFIER = "genderElementQualifier";

    static Extension item(AdministrativeGender gender, List<Extension> parts) {
        Extension item = new Extension(Uris.RECORDED_SEX_OR_GENDER);
        parts.stream().filter(part -> !QUALIFIER.equals(part.getUrl())).forEach(part -> item.addExtension(part.copy()));
        item.addExtension(Traits.GENDER, new CodeType(gender.toCode()));
        return item;
    }

    /** A gender of "unknown" with no entry of ours only stands in for a missing value, so it reads as nothing. */
    Optional<Element> read() {
        AdministrativeGender gender = requireNonNullElse(element().getValue(), AdministrativeGender.UNKNOWN);
        return own().map(entry -> item(gender, entry.getExtension()).setId(entry.getId()))
                .or(() -> Optional.<Element>of(item(gender, List.of()))
                        .filter(item -> gender != AdministrativeGender.UNKNOWN));
    }

    void write(@Nullable Extension item) {
        List<Extension> all = resource.getExtension();
        int place = own().map(all::indexOf).orElse(all.size());
        own().ifPresent(all::remove);
        element().setValue(item == null ? null : AdministrativeGender.fromCode(item.getExtensionString(Traits.GENDER)));
        if (item != null && Stamp.of(item) != null) {
            Extension entry = item.copy();
            entry.removeExtension(Traits.GENDER);
            all.add(place, entry);
        }
    }

    /** Leaves at most one entry with genderElementQualifier. Another writer's stands while the gender does. */
    void qualify(@Nullable AdministrativeGender before) {
        List<Extension> entries = resource.getExtensionsByUrl(Uris.RECORDED_SEX_OR_GENDER);
        Extension chosen = entries.stream()
                .filter(entry -> element().getValue() == before && Stamp.of(entry) == null && qualifies(entry))
                .findFirst()
                .or(() -> own().map(own -> entries.stream()
                        .filter(entry -> isFromSameField(entry, own))
                        .findFirst()
                        .orElse(own)))
                .orElse(null);
        for (Extension entry : entries) {
            if (!entry.equals(chosen) && qualifies(entry)) {
                entry.removeExtension(QUALIFIER);
            } else if (entry.equals(chosen) && !qualifies(entry)) {
                entry.addExtension(QUALIFIER, new BooleanType(true));
            }
        }
    }

    Enumeration<AdministrativeGender> element() {
        return resource instanceof Patient patient
                ? patient.getGenderElement()
                : resource instanceof Practitioner practitioner
                        ? practitioner.getGenderElement()
                        : ((RelatedPerson) resource).getGenderElement();
    }

    /** Where PID-8 is sex at birth, that entry says best what the gender element is, as in AU Base's example. */
    private boolean isFromSameField(Extension entry, Extension own) {
        Answer answer = new Answer(Traits.concept(entry, "value"));
        return Stamp.is(
                        entry,
                        stamp -> Slots.isSexField(stamp.slot())
                                && Stamp.is(own, other -> other.owner().equals(stamp.owner())))
                && answer.isKnown()
                && answer.concept().hasCoding()
                && answer.label().equalsIgnoreCase(element().getValueAsString());
    }

    private Optional<Extension> own() {
        return resource.getExtension().stream()
                .filter(entry -> FactElements.topicOf(entry) == Topic.GENDER)
                .findFirst();
    }

    private static boolean qualifies(Extension entry) {
        return entry.getExtensionsByUrl(QUALIFIER).stream()
                .anyMatch(part -> part.getValue() instanceof BooleanType flag && Boolean.TRUE.equals(flag.getValue()));
    }
}
