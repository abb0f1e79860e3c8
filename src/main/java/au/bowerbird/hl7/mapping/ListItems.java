package au.bowerbird.hl7.mapping;

import au.bowerbird.change.ItemIdentity;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Annotation;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.jspecify.annotations.Nullable;

/** What the mappings of a patient's lists share. */
final class ListItems {
    /** In these systems a code says it all. A local code may be a catch-all, whose text tells its items apart. */
    private static final Pattern STANDARD = Pattern.compile("(?i)snomed|:(I9|I10|ACHI|MBS)|icd");

    private ListItems() {}

    /** An item is known by each of its codes, and by its words unless a standard code says otherwise. */
    static List<ItemIdentity.Name> namesOf(@Nullable CodeableConcept concept) {
        if (concept == null) {
            return List.of();
        }
        String words = fold(concept.getText());
        List<ItemIdentity.Name> names = new ArrayList<>();
        String standard = "";
        for (Coding coding : concept.getCoding()) {
            boolean isStandard =
                    coding.hasSystem() && STANDARD.matcher(coding.getSystem()).find();
            String code = (coding.hasSystem() ? coding.getSystem() + "|" : "")
                    + (isStandard ? fold(coding.getCode()).replace(".", "") : fold(coding.getCode()));
            names.add(new ItemIdentity.Name(code, isStandard ? "" : words));
            standard = isStandard && standard.isEmpty() ? code : standard;
        }
        if (!words.isEmpty()) {
            names.add(new ItemIdentity.Name(words, standard));
        }
        return names;
    }

    /** An EI. */
    static String idOf(Segment segment, int field) {
        return segment.text(field).isEmpty()
                ? ""
                : MessageContext.joined(
                        "^", segment.text(field), segment.first(field).text(2));
    }

    static String keyOf(ItemIdentity identity) {
        return identity.names().isEmpty()
                ? identity.id()
                : identity.names().get(0).value();
    }

    /** A coded field, or the description that versions before 2.4 have in the next. */
    static @Nullable CodeableConcept described(MessageContext reading, Segment segment, int field) {
        CodeableConcept concept = reading.term(segment.first(field));
        String description = segment.prose(field + 1).strip();
        if (description.isEmpty() || !segment.first(field).text(2).isEmpty()) {
            return concept;
        }
        return (concept == null ? new CodeableConcept() : reading.concept(segment.first(field))).setText(description);
    }

    /** A lone {@code ""} empties the source's list. */
    static boolean clears(List<Owner> segments, int field) {
        return segments.stream().map(Owner::head).anyMatch(segment -> segment.clears(1) || segment.clears(field));
    }

    /** Warns of a segment that has data but names nothing. Its list is then not whole. */
    static boolean isNameless(MessageContext reading, Segment segment, int field, ItemIdentity identity) {
        boolean isNameless = identity.names().isEmpty() && identity.id().isEmpty();
        if (isNameless
                && !segment.clears(field)
                && segment.fieldsRead().keySet().stream().anyMatch(filled -> filled > 1)) {
            reading.findings()
                    .leftOut(
                            segment.at(field),
                            segment.name() + " " + segment.occurrence() + " does not say what it is about");
        }
        return isNameless;
    }

    static List<Annotation> notesOf(Owner owner) {
        return owner.notes().isEmpty()
                ? new ArrayList<>()
                : new ArrayList<>(List.of(new Annotation().setText(owner.notes())));
    }

    static String textOf(@Nullable DateTimeType time) {
        return time == null ? "" : time.getValueAsString();
    }

    private static String fold(@Nullable String text) {
        return StringUtils.normalizeSpace(StringUtils.defaultString(text)).toLowerCase(Locale.ROOT);
    }
}
