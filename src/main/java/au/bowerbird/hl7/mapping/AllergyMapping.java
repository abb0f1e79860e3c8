package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.AllergyIntolerance;
import org.hl7.fhir.r4.model.AllergyIntolerance.AllergyIntoleranceCategory;
import org.hl7.fhir.r4.model.AllergyIntolerance.AllergyIntoleranceSeverity;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/** AL1 and IAM to AllergyIntolerance. An allergy is known by its allergen. */
record AllergyMapping(Reading reading) {
    private static final String NO_KNOWN_ALLERGY = "716186003";
    private static final Pattern NONE =
            Pattern.compile("(?i)nka|nil|none|(no|nil|none) known( allerg(y|ies))?|no allergies");
    private static final Pattern NO_DRUG = Pattern.compile("(?i)nkda|(no|nil) known drug allerg(y|ies)");
    private static final Pattern NOT_KNOWN = Pattern.compile("(?i)u|unk(nown)?|not (known|asked|stated|recorded)|n/a");

    /** An ADT's AL1 segments are its source's whole list. An IAM acts on one allergy, and any other message only adds. */
    static Listed of(Reading reading, PatientSegments patient, ClinicalSexMapping unused) {
        AllergyMapping mapping = new AllergyMapping(reading);
        List<Owner> listed = patient.withNotes("AL1");
        List<Listed.Item> items =
                listed.stream().flatMap(al1 -> mapping.item(al1).stream()).collect(Collectors.toList());
        boolean isWhole = reading.isAdt()
                && !reading.message().isUnfinished()
                && (items.isEmpty() ? ListItems.clears(listed, 3) : items.size() == listed.size());
        patient.withNotes("IAM").forEach(iam -> mapping.item(iam).ifPresent(items::add));
        return new Listed(
                AllergyIntolerance.class,
                Listed.Scope.PATIENT,
                isWhole ? Set.of("AL1") : Set.of(),
                Listed.State.ENDED,
                items);
    }

    private Optional<Listed.Item> item(Owner owner) {
        Segment segment = owner.head();
        boolean isIam = segment.is("IAM");
        CodeableConcept allergen = allergen(segment.first(3));
        ItemIdentity identity = new ItemIdentity(isIam ? segment.text(7) : "", ListItems.namesOf(allergen), "", false);
        if (ListItems.isNameless(reading, segment, 3, identity)) {
            return Optional.empty();
        }
        AllergyIntolerance allergy = new AllergyIntolerance()
                .setCode(allergen)
                .setClinicalStatus(Elements.concept(Uris.HL7_CODES + "allergyintolerance-clinical", "active", "Active"))
                .setOnset(reading.times().of(segment, isIam ? 11 : 6))
                .setNote(ListItems.notesOf(owner));
        allergy.getMeta().addProfile(Uris.AU_CORE + "au-core-allergyintolerance");
        category(segment).ifPresent(allergy::addCategory);
        addReaction(allergy, segment);
        Listed.State state = allergen != null && allergen.hasCoding(Uris.SNOMED, NO_KNOWN_ALLERGY)
                ? Listed.State.DENIES
                : Listed.State.STANDS;
        if (isIam) {
            allergy.setRecordedDateElement(reading.times().of(segment, 13));
            state = review(allergy, segment, state);
        }
        Set<String> cleared = new Cleared()
                .by(segment, 2, "category")
                .by(segment, 4, "reaction.severity")
                .by(segment, 5, "reaction")
                .by(segment, isIam ? 11 : 6, "onset")
                .paths();
        return Optional.of(new Listed.Item(
                new Care.Part<>(ListItems.keyOf(identity), allergy, segment.name(), cleared),
                identity,
                segment.name(),
                state));
    }

    /** "Unknown" is no allergen, and does not say that there is none. */
    private @Nullable CodeableConcept allergen(Value cwe) {
        String words = Reading.coded(cwe).words();
        if (NONE.matcher(words).matches()) {
            return Elements.concept(Uris.SNOMED, NO_KNOWN_ALLERGY, "No known allergy")
                    .setText(words);
        } else if (NO_DRUG.matcher(words).matches()) {
            return Elements.concept(Uris.SNOMED, "409137002", "No known drug allergy")
                    .setText(words);
        }
        return NOT_KNOWN.matcher(words).matches() ? null : reading.term(cwe);
    }

    /** HL7 table 0127. */
    private static Optional<AllergyIntoleranceCategory> category(Segment segment) {
        return Optional.ofNullable(
                switch (segment.code(2)) {
                    case "DA", "DRUG" -> AllergyIntoleranceCategory.MEDICATION;
                    case "FA", "FOOD" -> AllergyIntoleranceCategory.FOOD;
                    case "EA", "AA", "PA", "LA" -> AllergyIntoleranceCategory.ENVIRONMENT;
                    default -> null;
                });
    }

    /** HL7 table 0128. FHIR keeps the severity on a reaction, which must name a manifestation. */
    private void addReaction(AllergyIntolerance allergy, Segment segment) {
        AllergyIntoleranceSeverity severity =
                switch (segment.code(4)) {
                    case "SV", "SEVERE" -> AllergyIntoleranceSeverity.SEVERE;
                    case "MO", "MODERATE" -> AllergyIntoleranceSeverity.MODERATE;
                    case "MI", "MILD" -> AllergyIntoleranceSeverity.MILD;
                    default -> null;
                };
        boolean isLocal = severity == null
                && !segment.text(4).isEmpty()
                && !NOT_KNOWN.matcher(segment.text(4)).matches();
        List<CodeableConcept> signs = reading.terms(segment, 5);
        if (severity != null || isLocal || !signs.isEmpty()) {
            allergy.addReaction()
                    .setSeverity(severity)
                    .setDescription(
                            isLocal
                                    ? "Severity: "
                                            + Reading.coded(segment.first(4)).words()
                                    : null)
                    .setManifestation(signs.isEmpty() ? new ArrayList<>(List.of(Elements.unknownConcept())) : signs);
        }
        if (isLocal) {
            reading.findings()
                    .irregular(
                            segment.at(4), Findings.quote(segment.text(4)) + " is not in HL7 table 0128; kept as text");
        }
    }

    /** IAM-6 is the action, and IAM-17 the status in HL7 table 0438. */
    private static Listed.State review(AllergyIntolerance allergy, Segment iam, Listed.State usual) {
        String status = iam.code(17);
        if (status.matches("[CIUPSD]")) {
            allergy.setVerificationStatus(Elements.concept(
                    Uris.HL7_CODES + "allergyintolerance-verification",
                    status.matches("[CI]") ? "confirmed" : "unconfirmed",
                    null));
        }
        return iam.code(6).equals("D") || status.equals("E")
                ? Listed.State.WRONG
                : status.equals("I") ? Listed.State.ENDED : usual;
    }
}
