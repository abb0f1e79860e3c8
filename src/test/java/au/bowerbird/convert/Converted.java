package au.bowerbird.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.mapping.Products;
import au.bowerbird.merge.Workspace;
import au.bowerbird.source.Mappings;
import au.bowerbird.validation.Validator;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.fhirpath.IFhirPath;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Resource;

/** The outcome of converting some records with validation on, and FHIRPath questions about it. */
public record Converted(List<String> json, List<String> warnings, List<String> refusals) {
    public static final Validator VALIDATOR = Validator.load(new Validator.Options(null, true, 0));

    public static final Set<String> ADDED_TYPES = Set.copyOf(Products.onRequest());
    private static final FhirContext FHIR = FhirContext.forR4Cached();
    private static final IFhirPath FHIR_PATH = FHIR.newFhirPath();

    public static Converted of(Mappings mappings, Path file) throws IOException {
        return of(mappings, file, Mappings.DEFAULT);
    }

    public static Converted of(Mappings mappings, Path file, String source) throws IOException {
        return of(mappings, List.of(file), source);
    }

    public static Converted of(Mappings mappings, List<Path> files, String source) throws IOException {
        return of(mappings, files, source, VALIDATOR);
    }

    /** Messages that carry a value for each Must Support element, with every resource type turned on. */
    public static Converted ofEveryProfile(Validator validator) throws IOException {
        return of(
                Mappings.load(Path.of("mappings"), null, ADDED_TYPES),
                List.of(Path.of("src/test/resources/cases/must-support.hl7")),
                Mappings.DEFAULT,
                validator);
    }

    private static Converted of(Mappings mappings, List<Path> files, String source, Validator validator)
            throws IOException {
        Converted converted = new Converted(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        try (Conversion conversion =
                new Conversion(mappings, validator::check, new Workspace.Options(true, ADDED_TYPES))) {
            var listener = new Conversion.Listener() {
                @Override
                public void converted(int number, Changes changes, List<Finding> findings) {
                    findings.forEach(finding -> warning(number, finding));
                }

                @Override
                public void warning(int number, Finding finding) {
                    converted.warnings.add(number + ": warning: " + finding.field() + ": " + finding.cause());
                }

                @Override
                public void refused(int number, Refusal refusal) {
                    converted.refusals.add(number + ": refused: " + refusal.field() + ": " + refusal.getMessage());
                }
            };
            for (Path file : files) {
                conversion.apply(file, mappings.named(source), listener);
            }
            conversion.resources(converted.json::add);
        }
        return converted;
    }

    public List<Resource> resources() {
        return json.stream()
                .map(line -> (Resource) FHIR.newJsonParser().parseResource(line))
                .toList();
    }

    public static List<Base> select(List<? extends Base> from, String path) {
        return from.stream()
                .flatMap(base -> FHIR_PATH.evaluate(base, path, Base.class).stream())
                .toList();
    }

    /** A value in the short form that cases use. */
    public static String show(Base value) {
        if (value instanceof CodeableConcept concept) {
            return concept.hasCoding()
                    ? concept.getCoding().stream().map(Coding::getCode).collect(Collectors.joining("+"))
                    : "text:" + concept.getText();
        }
        if (value instanceof Quantity quantity) {
            return (quantity.hasComparator() ? quantity.getComparator().toCode() : "")
                    + quantity.getValueElement().getValueAsString();
        }
        if (value instanceof HumanName name) {
            return (name.hasUse() ? name.getUse().toCode() : "-") + ":"
                    + (name.getGivenAsSingleString() + " " + requireNonNullElse(name.getFamily(), "")).strip();
        }
        if (value instanceof Identifier identifier) {
            return Key.of(identifier).toString();
        }
        if (value instanceof org.hl7.fhir.r4.model.Base64BinaryType data) {
            return new String(data.getValue(), UTF_8).replace("\n", "{LF}");
        }
        return value.isPrimitive()
                ? String.valueOf(value.primitiveValue()).replace("\n", "{LF}")
                : FHIR.newJsonParser().encodeToString(value);
    }
}
