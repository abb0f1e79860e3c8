package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.AdministrativeSex;
import au.bowerbird.change.Change;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Enumeration;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.jspecify.annotations.Nullable;

/** The gender element, and the one recordedSexOrGender entry that explains it. */
final class GenderMerge {
    private static final String SLOT = "gender";

    private final Supplier supplier;
    private final DomainResource resource;
    private final Enumeration<AdministrativeGender> gender;
    private final @Nullable AdministrativeGender before;

    GenderMerge(Supplier supplier, DomainResource resource, Enumeration<AdministrativeGender> gender) {
        this.supplier = supplier;
        this.resource = resource;
        this.gender = gender;
        this.before = gender.getValue();
    }

    static boolean isAdministrative(Extension extension) {
        return Stamp.is(extension, stamp -> stamp.slot().equals(SLOT));
    }

    static boolean isUnknown(@Nullable AdministrativeGender gender) {
        return gender == null || gender == AdministrativeGender.UNKNOWN;
    }

    void apply(Change<AdministrativeSex> change) {
        AdministrativeSex sent = change.value();
        Extension stored = ownEntry();
        boolean fillsGap = sent != null && isUnknown(before) && (stored == null || !isUnknown(sent.gender()));
        if (!change.speaks() || !supplier.mayWrite(requireNonNullElse(stored, gender), fillsGap)) {
            return;
        }
        if (sent == null) {
            gender.setValue(null);
            resource.getExtension().remove(stored);
            return;
        }
        gender.setValue(sent.gender());
        List<Extension> parts =
                sent.parts().stream().map(Extension::copy).collect(Collectors.toCollection(ArrayList::new));
        // Two feeds that agree must not take turns rewriting the patient.
        boolean confirms = stored != null
                && before == sent.gender()
                && Stamp.is(stored, stamp -> !supplier.owns(stamp) && stamp.standing() == Origin.Standing.CURRENT);
        if (!confirms) {
            Extension entry = stored == null ? resource.addExtension().setUrl(Uris.RECORDED_SEX_OR_GENDER) : stored;
            supplier.stamp(SLOT, "").put(entry).setExtension(parts);
        }
    }

    /** Leaves at most one entry with genderElementQualifier. Another writer's stands while the gender does. */
    void qualify() {
        Extension own = ownEntry();
        List<Extension> entries = resource.getExtensionsByUrl(Uris.RECORDED_SEX_OR_GENDER);
        Extension chosen = entries.stream()
                .filter(entry -> gender.getValue() == before && Stamp.of(entry) == null && qualifies(entry))
                .findFirst()
                .orElse(own == null ? null : sexAtBirthFromSameField(own).orElse(own));
        for (Extension entry : entries) {
            if (!entry.equals(chosen) && qualifies(entry)) {
                entry.removeExtension(Entry.QUALIFIER);
            } else if (entry.equals(chosen) && !qualifies(entry)) {
                entry.addExtension(Entry.QUALIFIER, new BooleanType(true));
            }
        }
    }

    /** Where PID-8 is sex at birth, that entry says best what the gender element is, as in AU Base's example. */
    private Optional<Extension> sexAtBirthFromSameField(Extension own) {
        return Entry.all(resource, Fact.SEX_AT_BIRTH).stream()
                .filter(entry -> entry.cameBy(Statement.Channel.ADMINISTRATIVE)
                        && entry.source().equals(Entry.of(own).source()))
                .filter(entry -> entry.answer().isKnown()
                        && entry.answer().concept().hasCoding()
                        && entry.answer().label().equalsIgnoreCase(gender.getValueAsString()))
                .map(Entry::extension)
                .findFirst();
    }

    private @Nullable Extension ownEntry() {
        return resource.getExtension().stream()
                .filter(GenderMerge::isAdministrative)
                .findFirst()
                .orElse(null);
    }

    private static boolean qualifies(Extension entry) {
        return entry.getExtensionsByUrl(Entry.QUALIFIER).stream()
                .anyMatch(part -> part.getValue() instanceof BooleanType flag && Boolean.TRUE.equals(flag.getValue()));
    }
}
