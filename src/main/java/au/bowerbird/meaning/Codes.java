package au.bowerbird.meaning;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Source;
import java.util.Locale;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.jspecify.annotations.Nullable;

/** Turns one source's codes into FHIR codings. */
public record Codes(Source source, Findings findings) {
    private static final Pattern FHIR_CODE = Pattern.compile("\\S++( \\S++)*+", Pattern.UNICODE_CHARACTER_CLASS);
    private static final Pattern SNOMED_ID = Pattern.compile("[1-9]\\d{5,17}");

    /** The table's term for the code, or else for its text. */
    public CodeTable.@Nullable Term term(String table, Coded sent) {
        CodeTable.Term term = source.table(table).find(sent.code());
        return term != null || sent.text().isEmpty()
                ? term
                : source.table(table).find(sent.text());
    }

    /** The table's coding; without one, the sender's own, with a warning. */
    public CodeableConcept mapped(String table, Coded sent, String field) {
        CodeTable.Term term = term(table, sent);
        if (term != null && !term.isAsSent()) {
            return new CodeableConcept(term.coding());
        }
        if (term == null && !isStandard(sent)) {
            findings.unmapped(field, table, sent.codeOrText(), "kept as sent");
        }
        return asSent(sent);
    }

    /** Gives the table's coding for an element that takes no other, and otherwise warns. */
    public @Nullable Coding required(String table, Coded sent, String field) {
        CodeTable.Term term = term(table, sent);
        if (term == null && !sent.isEmpty()) {
            findings.unmapped(field, table, sent.codeOrText(), "left out");
        }
        return term == null || term.isAsSent() ? null : term.coding();
    }

    /** The sender's coding when it names its system, and otherwise its words. */
    public CodeableConcept asSent(Coded sent) {
        CodeableConcept concept = new CodeableConcept();
        if (!sent.system().isEmpty() && FHIR_CODE.matcher(sent.code()).matches()) {
            concept.addCoding(coding(sent));
            return sent.text().isEmpty() ? concept : concept.setText(sent.text());
        }
        return concept.setText(sent.words());
    }

    /**
     * Works like {@link #asSent}, but a code with no system stays a code. It is for tests, orders and their results.
     */
    public CodeableConcept keepingCode(Coded sent) {
        CodeableConcept concept = asSent(sent);
        if (!concept.hasCoding() && FHIR_CODE.matcher(sent.code()).matches()) {
            concept.addCoding().setCode(sent.code());
        }
        return concept;
    }

    /** True for a SNOMED CT or LOINC code, which means the same whoever sends it. */
    public boolean isStandard(Coded sent) {
        String system = system(sent);
        return system.equals(Uris.SNOMED) || system.equals(Uris.LOINC);
    }

    private Coding coding(Coded sent) {
        return new Coding(system(sent), sent.code(), sent.text().isEmpty() ? null : sent.text());
    }

    private String system(Coded sent) {
        String name = sent.system();
        String configured = source.codeSystems().get(name);
        if (configured != null) {
            return configured;
        }
        return switch (name.toUpperCase(Locale.ROOT)) {
            case "" -> "";
            case "LN", "LOINC", "2.16.840.1.113883.6.1", "HTTP://LOINC.ORG" -> Uris.LOINC;
            case "SCT",
                    "SCT-AU",
                    "SNOMED",
                    "SNOMED-CT",
                    "SNOMEDCT",
                    "2.16.840.1.113883.6.96",
                    "HTTP://SNOMED.INFO/SCT" -> SNOMED_ID.matcher(sent.code()).matches()
                    ? Uris.SNOMED
                    : Namespaces.own("codes", name);
                // HL7 keeps these names for local codes, which mean different things at each sender.
            case "L", "LOCAL" -> Namespaces.own("codes", source.name());
            default -> name.startsWith("99")
                    ? Namespaces.own("codes", source.name(), name)
                    : Namespaces.uriOf(name).orElseGet(() -> Namespaces.own("codes", name));
        };
    }
}
