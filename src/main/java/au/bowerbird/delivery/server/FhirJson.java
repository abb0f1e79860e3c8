package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.fhir.Child;
import au.bowerbird.fhir.PlainJson;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.DataFormatException;
import ca.uhn.fhir.parser.IParser;
import ca.uhn.fhir.parser.LenientErrorHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** FHIR JSON, read and written so that what another writer stored comes through unchanged. */
@Internal
public final class FhirJson {
    private static final FhirContext CONTEXT = context();

    private FhirJson() {}

    /** A new one, since these options are a whole context's. */
    public static FhirContext context() {
        var context = FhirContext.forR4();
        context.setParserErrorHandler(new LenientErrorHandler(false).disableAllErrors());
        context.getParserOptions()
                .setStripVersionsFromReferences(false)
                .setOverrideResourceIdWithBundleEntryFullUrl(false);
        return context;
    }

    public static String write(Resource resource) {
        return PlainJson.of(resource, FhirJson::parser);
    }

    public static <T extends Resource> T read(Class<T> type, String json) {
        try {
            return parser().parseResource(type, json);
        } catch (DataFormatException e) {
            throw ServerFailure.of(
                    ServerFailure.Kind.FAULT, "the FHIR server's answer is not a " + type.getSimpleName());
        }
    }

    public static List<Reference> referencesIn(Resource resource) {
        var references = new ArrayList<Reference>();
        Child.visit(resource, element -> {
            if (element instanceof Reference link && !link.isEmpty()) {
                references.add(link);
            }
        });
        return references;
    }

    /** Gives the reference as Type/id, however the server has written it. */
    public static String local(Reference link) {
        return link.hasReference()
                ? new IdType(link.getReference()).toUnqualifiedVersionless().getValue()
                : "";
    }

    /** The version is empty if the server keeps none. */
    public static String versionOf(Resource resource) {
        return StringUtils.defaultString(resource.getMeta().getVersionId());
    }

    public static boolean same(Resource one, Resource other) {
        return content(one, FhirJson::local).equals(content(other, FhirJson::local));
    }

    public static boolean sameButForReferences(Resource one, Resource other) {
        return content(one, link -> "-").equals(content(other, link -> "-"));
    }

    /** Leaves out what a server fills in, and the trailing zeros that Medplum drops. */
    private static String content(Resource resource, Function<Reference, String> reference) {
        var copy = (DomainResource) resource.copy();
        copy.setText(null).setMeta(null).setIdElement(null);
        referencesIn(copy)
                .forEach(link -> link.setReference(reference.apply(link)).setResource(null));
        CONTEXT.newTerser().getAllPopulatedChildElementsOfType(copy, DecimalType.class).stream()
                .filter(DecimalType::hasValue)
                .forEach(number -> number.setValue(number.getValue().stripTrailingZeros()));
        return write(copy);
    }

    private static IParser parser() {
        return CONTEXT.newJsonParser();
    }
}
