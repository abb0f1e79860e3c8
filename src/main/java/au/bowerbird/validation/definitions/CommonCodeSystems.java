package au.bowerbird.validation.definitions;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.ConceptValidationOptions;
import ca.uhn.fhir.context.support.IValidationSupport.CodeValidationResult;
import ca.uhn.fhir.context.support.LookupCodeRequest;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import ca.uhn.fhir.util.ClasspathUtil;
import java.io.IOException;
import java.io.InputStream;
import org.fhir.ucum.UcumEssenceService;
import org.fhir.ucum.UcumException;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.hl7.fhir.r4.model.ValueSet;
import org.jspecify.annotations.Nullable;

/** HAPI FHIR's service for units, countries and languages, which would read the UCUM table again for each unit. */
final class CommonCodeSystems extends CommonCodeSystemsTerminologyService {
    private @Nullable UcumEssenceService ucum;

    CommonCodeSystems() {
        super(FhirContext.forR4Cached());
    }

    @Override
    public @Nullable LookupCodeResult lookupCode(ValidationSupportContext context, LookupCodeRequest request) {
        if (!UCUM_CODESYSTEM_URL.equals(request.getSystem())) {
            return super.lookupCode(context, request);
        }
        var result = new LookupCodeResult().setSearchedForSystem(UCUM_CODESYSTEM_URL);
        result.setSearchedForCode(request.getCode());
        try {
            result.setCodeDisplay(describe(request.getCode()));
            result.setFound(true);
        } catch (UcumException | IOException e) {
            result.setErrorMessage(e.getMessage());
        }
        return result;
    }

    /** HAPI calls it an error when a language is not among FHIR's common ones, though that binding is only preferred. */
    @Override
    public @Nullable CodeValidationResult validateCodeInValueSet(
            ValidationSupportContext context,
            ConceptValidationOptions options,
            @Nullable String system,
            @Nullable String code,
            @Nullable String display,
            IBaseResource valueSet) {
        boolean isOfCommonLanguages = LANGUAGES_VALUESET_URL.equals(getValueSetUrl(getFhirContext(), valueSet));
        return super.validateCodeInValueSet(
                context,
                options,
                system,
                code,
                display,
                isOfCommonLanguages ? new ValueSet().setUrl(ALL_LANGUAGES_VALUESET_URL) : valueSet);
    }

    private synchronized String describe(String unit) throws UcumException, IOException {
        if (ucum == null) {
            try (InputStream table = ClasspathUtil.loadResourceAsStream("/ucum-essence.xml")) {
                ucum = new UcumEssenceService(table);
            }
        }
        return ucum.analyse(unit);
    }
}
