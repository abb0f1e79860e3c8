package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.Owner;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Condition;

/** DG1 to Condition. A diagnosis is known by its visit and its code. */
record ConditionMapping(MessageContext reading) {
    /**
     * When DG1 has no action codes, the diagnoses of each type in DG1-6 are a whole list. So final diagnoses do not
     * take back the admitting one.
     */
    static Listed of(MessageContext reading, PatientSegments patient, ClinicalSexMapping unused) {
        List<Owner> segments = patient.withNotes("DG1");
        List<Listed.Item> items = segments.stream()
                .flatMap(dg1 -> new ConditionMapping(reading).item(dg1).stream())
                .sorted(Comparator.comparing(
                        item -> item.list().equals("F"))) // of one code given twice, the final word counts
                .toList();
        boolean isWhole = items.size() == segments.size()
                && !reading.message().isUnfinished()
                && segments.stream().allMatch(dg1 -> dg1.head().text(21).isEmpty());
        Set<String> lists = items.isEmpty() && ListItems.clears(segments, 3)
                ? Set.of(Listed.EVERY_LIST)
                : items.stream().filter(item -> isWhole).map(Listed.Item::list).collect(Collectors.toSet());
        return new Listed(Condition.class, Listed.Scope.VISIT, lists, Listed.State.WRONG, items);
    }

    /** HL7 table 0052: admitting, working or final. */
    static String typeOf(Segment dg1) {
        return switch (dg1.code(6)) {
            case "ADMITTING", "WORKING", "FINAL" -> dg1.code(6).substring(0, 1);
            default -> dg1.code(6);
        };
    }

    private Optional<Listed.Item> item(Owner owner) {
        Segment dg1 = owner.head();
        CodeableConcept code = ListItems.described(reading, dg1, 3);
        ItemIdentity identity = new ItemIdentity(ListItems.idOf(dg1, 20), ListItems.namesOf(code), "", false);
        if (ListItems.isNameless(reading, dg1, 3, identity)) {
            return Optional.empty();
        }
        Condition condition = new Condition()
                .addCategory(Elements.concept(
                        Uris.HL7_CODES + "condition-category", "encounter-diagnosis", "Encounter Diagnosis"))
                .setCode(code)
                .setOnset(reading.times().of(dg1, 5))
                .setRecordedDateElement(reading.times().of(dg1, 19))
                .setNote(ListItems.notesOf(owner));
        condition.getMeta().addProfile(Uris.AU_CORE + "au-core-condition");
        new PractitionerMapping(reading).in(dg1, 16).stream().findFirst().ifPresent(condition::setAsserter);
        String type = typeOf(dg1);
        if (type.matches("[AWF]")) {
            condition.setVerificationStatus(Elements.concept(
                    Uris.HL7_CODES + "condition-ver-status", type.equals("F") ? "confirmed" : "provisional", null));
        }
        Set<String> cleared = new Cleared()
                .by(dg1, 5, "onset")
                .by(dg1, 6, "verificationStatus")
                .by(dg1, 16, "asserter")
                .by(dg1, 19, "recordedDate")
                .paths();
        return Optional.of(new Listed.Item(
                new Care.Part<>(ListItems.keyOf(identity), condition, "DG1", cleared),
                identity,
                type,
                dg1.code(21).equals("D") ? Listed.State.WRONG : Listed.State.STANDS));
    }
}
