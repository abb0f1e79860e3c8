package au.bowerbird.merge;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Fact;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Patient;

/** Fills a merge survivor's gaps in sex and gender from the retired patient. Each entry keeps its source. */
record Inheritance(Patient survivor, Patient retired) {
    void fillGaps(SexAtBirthMerge sexAtBirth, String field) {
        Entry.all(retired, Fact.SEX_AT_BIRTH).forEach(entry -> sexAtBirth.inherit(entry.copy(), field));
        Stream.of(Fact.RECORDED, Fact.GENDER_IDENTITY, Fact.PRONOUNS, Fact.CLINICAL_SEX)
                .forEach(this::inherit);
        fillGapsOfPid();
    }

    /** The gender, the name to use, and what a survivor that is new cannot do without. */
    void fillGapsOfPid() {
        if (survivor.getName().isEmpty()) {
            retired.getName().forEach(name -> survivor.addName(name.copy()));
        }
        if (!survivor.getBirthDateElement().hasValue()
                && retired.getBirthDateElement().hasValue()) {
            survivor.setBirthDateElement(retired.getBirthDateElement().copy());
        }
        if (GenderMerge.isUnknown(survivor.getGender()) && !GenderMerge.isUnknown(retired.getGender())) {
            survivor.setGender(retired.getGender());
            survivor.getExtension().removeIf(GenderMerge::isAdministrative);
            retired.getExtension().stream()
                    .filter(GenderMerge::isAdministrative)
                    .forEach(entry -> survivor.addExtension(entry.copy()));
        }
        if (survivor.getName().stream().noneMatch(Inheritance::isNameToUse)) {
            survivor.getName()
                    .addAll(
                            0,
                            retired.getName().stream()
                                    .filter(name -> isNameToUse(name) && !isFormer(name))
                                    .map(HumanName::copy)
                                    .toList());
            Stamp.number(survivor.getName());
        }
    }

    private void inherit(Fact fact) {
        List<Entry> own = Entry.all(survivor, fact);
        List<Entry> theirs = Entry.all(retired, fact);
        if (informs(theirs) > informs(own)) {
            own.stream().filter(entry -> entry.stamp() != null).forEach(entry -> survivor.getExtension()
                    .remove(entry.extension()));
            theirs.forEach(entry -> survivor.addExtension(entry.copy().extension()));
        }
    }

    /** 0 for no entry, 1 for "unknown", 2 for an answer. Declining is an answer. */
    private static int informs(List<Entry> entries) {
        return entries.stream()
                .mapToInt(entry -> entry.answer().kind() == Answer.Kind.MISSING ? 1 : 2)
                .max()
                .orElse(0);
    }

    private boolean isFormer(HumanName name) {
        return survivor.getName().stream()
                .anyMatch(held -> held.getUse() == NameUse.OLD && ListRules.isSpeltAs(name, held));
    }

    private static boolean isNameToUse(HumanName name) {
        return name.getUse() == NameUse.USUAL;
    }
}
