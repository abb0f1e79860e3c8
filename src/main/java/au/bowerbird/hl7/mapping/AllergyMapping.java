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
import au.bowerbird.meaning.Coded;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.AllergyIntolerance;
import org.hl7.fhir.r4.model.AllergyIntolerance.AllergyIntoleranceCategory;
import org.hl7.fhir.r4.model.AllergyIntolerance.AllergyIntoleranceSeverity;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/** AL1 and IAM to AllergyIntolerance. An allergy is known by its allergen. */
record AllergyMapping(MessageContext reading) {
    /** SNOMED CT's code for having no known allergy of one category, or of any. */
    private record Denial(String code, String display, @Nullable AllergyIntoleranceCategory category) {}

    private static final List<Denial> DENIALS = List.of(
            new Denial("716186003", "No known allergy", null),
            new Denial("409137002", "No known drug allergy", AllergyIntoleranceCategory.MEDICATION),
            new Denial("429625007", "No known food allergy", AllergyIntoleranceCategory.FOOD),
            new Denial("428607008", "No known environmental allergy", AllergyIntoleranceCategory.ENVIRONMENT));
    private static final Pattern NONE = Pattern.compile(
            "(?i)nk(?<letter>[df])?a|nil|none|no allergies|(no|nil|none) known( (?<kind>drug |food )?allerg(y|ies))?( \\(nk[df]?a\\))?");
    private static final Pattern NOT_KNOWN = Pattern.compile("(?i)u|unk(nown)?|not (known|asked|stated|recorded)|n/a");

    /** An ADT's AL1 segments are its source's whole list. An IAM acts on one allergy, and any other message only adds. */
    static Listed of(MessageContext reading, PatientSegments patient, ClinicalSexMapping unused) {
        AllergyMapping mapping = new AllergyMapping(reading);
        List<Owner> listed = patient.withNotes("AL1");
        List<List<Listed.Item>> ofEach = listed.stream().map(mapping::items).toList();
        List<Listed.Item> items = ofEach.stream().flatMap(List::stream).collect(Collectors.toList());
        boolean isWhole = reading.isAdt()
                && !reading.message().isUnfinished()
                && (items.isEmpty()
                        ? ListItems.clears(listed, 3)
                        : ofEach.stream().noneMatch(List::isEmpty));
        patient.withNotes("IAM").forEach(iam -> items.addAll(mapping.items(iam)));
        return new Listed(
                AllergyIntolerance.class,
                Listed.Scope.PATIENT,
                isWhole ? Set.of("AL1") : Set.of(),
                Listed.State.ENDED,
                items);
    }

    /** The allergen should not repeat, but some senders list several in it. */
    private List<Listed.Item> items(Owner owner) {
        List<Value> allergens =
                owner.head().repeats(3).stream().filter(cwe -> !cwe.isEmpty()).toList();
        return allergens.size() > 1
                ? allergens.stream()
                        .flatMap(cwe -> item(owner, cwe, "").stream())
                        .toList()
                : item(
                                owner,
                                allergens.isEmpty() ? owner.head().first(3) : allergens.get(0),
                                owner.head().is("IAM") ? ListItems.idOf(owner.head(), 7) : "")
                        .stream()
                        .toList();
    }

    private Optional<Listed.Item> item(Owner owner, Value cwe, String id) {
        Segment segment = owner.head();
        boolean isIam = segment.is("IAM");
        Denial denial = denial(MessageContext.coded(cwe), segment).orElse(null);
        // "Unknown" is no allergen, unless there was a reaction to it.
        boolean saysNothing =
                NOT_KNOWN.matcher(MessageContext.coded(cwe).words()).matches()
                        && (segment.text(5).isEmpty()
                                || NOT_KNOWN.matcher(segment.text(5)).matches());
        CodeableConcept allergen = denial != null
                ? Elements.concept(Uris.SNOMED, denial.code(), denial.display())
                        .setText(MessageContext.coded(cwe).words())
                : saysNothing ? null : reading.term(cwe);
        ItemIdentity identity = new ItemIdentity(id, ListItems.namesOf(allergen), "", false);
        if (ListItems.isNameless(reading, segment, 3, identity)) {
            return Optional.empty();
        }
        AllergyIntolerance allergy = new AllergyIntolerance()
                .setCode(allergen)
                .setClinicalStatus(Elements.concept(Uris.HL7_CODES + "allergyintolerance-clinical", "active", "Active"))
                .setOnset(reading.times().of(segment, isIam ? 11 : 6))
                .setNote(ListItems.notesOf(owner));
        allergy.getMeta().addProfile(Uris.AU_CORE + "au-core-allergyintolerance");
        (denial == null ? category(segment) : Optional.ofNullable(denial.category())).ifPresent(allergy::addCategory);
        addReaction(allergy, segment);
        Listed.State state = denial != null ? Listed.State.DENIES : Listed.State.STANDS;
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

    /** "Nil known" denies only the category that its segment has. */
    private static Optional<Denial> denial(Coded sent, Segment segment) {
        return DENIALS.stream()
                .filter(denial -> denial.code().equals(sent.code()))
                .findFirst()
                .or(() -> Stream.of(sent.words(), sent.code().matches("(?i)nk[df]?a") ? sent.code() : "")
                        .map(NONE::matcher)
                        .filter(Matcher::matches)
                        .findFirst()
                        .flatMap(none -> {
                            String kind = MessageContext.firstOf(
                                            StringUtils.defaultString(none.group("letter")),
                                            StringUtils.defaultString(none.group("kind")))
                                    .toLowerCase(Locale.ROOT);
                            AllergyIntoleranceCategory category = kind.isEmpty()
                                    ? category(segment).orElse(null)
                                    : kind.startsWith("d")
                                            ? AllergyIntoleranceCategory.MEDICATION
                                            : AllergyIntoleranceCategory.FOOD;
                            return DENIALS.stream()
                                    .filter(denial -> denial.category() == category)
                                    .findFirst();
                        }));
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
                                            + MessageContext.coded(segment.first(4))
                                                    .words()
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
        if (iam.code(6).equals("D") || status.equals("E")) {
            return Listed.State.WRONG;
        }
        boolean isSilent = status.isEmpty() && iam.code(6).matches("[UX]") && usual == Listed.State.STANDS;
        return status.equals("I") ? Listed.State.ENDED : isSilent ? Listed.State.UNCHANGED : usual;
    }
}
