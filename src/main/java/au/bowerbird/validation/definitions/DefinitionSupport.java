package au.bowerbird.validation.definitions;

import au.bowerbird.validation.definitions.Definition.Origin;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.SnapshotGeneratingValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.UnknownCodeSystemWarningValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.jspecify.annotations.Nullable;

/** Hands the definitions to HAPI FHIR, parsing each when it is first asked for. */
public final class DefinitionSupport implements IValidationSupport {
    private final Definitions definitions;
    private final Map<Definition, IBaseResource> parsed = new ConcurrentHashMap<>();

    private DefinitionSupport(Definitions definitions) {
        this.definitions = definitions;
    }

    /** The definitions with HAPI FHIR's offline terminology services. */
    public static IValidationSupport lazy(Definitions definitions) {
        return withTerminology(new DefinitionSupport(definitions), new CommonCodeSystems());
    }

    /**
     * Sets up HAPI's support in the usual way, with everything loaded at once. It is the baseline for tests and
     * benchmarks.
     */
    public static IValidationSupport stock(Definitions definitions) {
        FhirContext fhir = FhirContext.forR4Cached();
        var packages = new PrePopulatedValidationSupport(fhir);
        definitions.all().stream()
                .filter(definition -> definition.origin == Origin.PACKAGE)
                .forEach(definition -> packages.addResource(parse(definition)));
        return withTerminology(
                packages, new DefaultProfileValidationSupport(fhir), new CommonCodeSystemsTerminologyService(fhir));
    }

    @SuppressWarnings("deprecation") // Without it, a local code system outside a CodeableConcept is an error.
    private static IValidationSupport withTerminology(IValidationSupport... sources) {
        FhirContext fhir = FhirContext.forR4Cached();
        var unknownSystems = new UnknownCodeSystemWarningValidationSupport(fhir);
        unknownSystems.setNonExistentCodeSystemSeverity(IssueSeverity.WARNING);
        var chain = new ValidationSupportChain(sources);
        chain.addValidationSupport(new InMemoryTerminologyServerValidationSupport(fhir));
        chain.addValidationSupport(new SnapshotGeneratingValidationSupport(fhir));
        chain.addValidationSupport(unknownSystems);
        return chain;
    }

    @Override
    public FhirContext getFhirContext() {
        return FhirContext.forR4Cached();
    }

    /** The validator scans this list on every call, but only for FHIR's types; it asks for profiles by URL. */
    @Override
    @SuppressWarnings("unchecked")
    public <T extends IBaseResource> List<T> fetchAllStructureDefinitions() {
        return (List<T>) definitions.all().stream()
                .filter(definition -> definition.origin == Origin.FHIR_TYPE)
                .map(this::resource)
                .toList();
    }

    @Override
    public @Nullable IBaseResource fetchStructureDefinition(@Nullable String url) {
        return fetch("StructureDefinition", url == null || url.contains("/") ? url : Definitions.FHIR + url);
    }

    @Override
    public @Nullable IBaseResource fetchValueSet(@Nullable String url) {
        return fetch("ValueSet", url);
    }

    @Override
    public @Nullable IBaseResource fetchCodeSystem(@Nullable String url) {
        return fetch("CodeSystem", url);
    }

    @Override
    public boolean isCodeSystemSupported(ValidationSupportContext context, @Nullable String url) {
        Definition system = url == null ? null : definitions.find("CodeSystem", url);
        return system != null && system.origin == Origin.PACKAGE;
    }

    private @Nullable IBaseResource fetch(String type, @Nullable String url) {
        Definition definition = url == null ? null : definitions.find(type, url);
        return definition == null ? null : resource(definition);
    }

    private IBaseResource resource(Definition definition) {
        return parsed.computeIfAbsent(definition, DefinitionSupport::parse);
    }

    private static IBaseResource parse(Definition definition) {
        return FhirContext.forR4Cached().newJsonParser().parseResource(definition.open());
    }
}
