package au.bowerbird.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.IValidationSupport;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;
import org.hl7.fhir.common.hapi.validation.validator.WorkerContextValidationSupportAdapter;
import org.hl7.fhir.exceptions.FHIRException;
import org.hl7.fhir.r4.model.CanonicalType;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.validation.ValidatorSession;
import org.hl7.fhir.r5.utils.validation.constants.IdStatus;
import org.hl7.fhir.r5.utils.validation.constants.ReferenceValidationPolicy;
import org.hl7.fhir.r5.utils.xver.XVerExtensionManagerOld;
import org.hl7.fhir.utilities.i18n.I18nConstants;
import org.hl7.fhir.utilities.validation.ValidationMessage;
import org.hl7.fhir.validation.ValidatorSettings;
import org.hl7.fhir.validation.instance.InstanceValidator;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;

/**
 * Runs the HL7 validator with the settings that HAPI FHIR gives it, but with R4's implied profiles. HAPI sets one up for
 * each call, which takes most of its time, so these are reused. Thread-safe.
 */
final class Hl7Validators {
    /** A validator keeps something of every resource that it has seen, so it is dropped after this much JSON. */
    private static final int LIFETIME_BYTES = 500_000;

    private static final Set<String> UNKNOWN_PROFILE = Set.of(
            I18nConstants.VALIDATION_VAL_PROFILE_UNKNOWN, I18nConstants.VALIDATION_VAL_PROFILE_UNKNOWN_NOT_POLICY);
    private static final Set<String> NO_VALUE_SET =
            Set.of(I18nConstants.TERMINOLOGY_TX_BINDING_NOSOURCE, I18nConstants.TERMINOLOGY_TX_BINDING_NOSOURCE2);

    private record Idle(InstanceValidator validator, long bytesSeen) {}

    private final WorkerContextValidationSupportAdapter context;
    private final Queue<Idle> idle = new ConcurrentLinkedQueue<>();

    Hl7Validators(IValidationSupport definitions) {
        context = WorkerContextValidationSupportAdapter.newVersionSpecificWorkerContextWrapper(definitions);
    }

    /** Against the resource's own claims, and these others. A validator that throws is not used again. */
    List<ValidationMessage> errors(Resource resource, List<String> otherProfiles) {
        byte[] json = FhirContext.forR4Cached()
                .newJsonParser()
                .encodeResourceToString(resource)
                .getBytes(UTF_8);
        List<StructureDefinition> profiles = Stream.concat(
                        otherProfiles.stream(),
                        resource.getMeta().getProfile().stream().map(CanonicalType::getValue))
                .filter(Objects::nonNull)
                .flatMap(this::profile)
                .collect(Collectors.toList());
        Idle next = Objects.requireNonNullElseGet(idle.poll(), () -> new Idle(create(), 0));
        List<ValidationMessage> messages = new ArrayList<>();
        next.validator().validate(null, messages, new ByteArrayInputStream(json), FhirFormat.JSON, profiles);
        if (next.bytesSeen() + json.length < LIFETIME_BYTES) {
            idle.add(new Idle(next.validator(), next.bytesSeen() + json.length));
        }
        return messages.stream().filter(Hl7Validators::isError).toList();
    }

    /** The validator itself reports a claim that it cannot find. */
    private Stream<StructureDefinition> profile(String url) {
        try {
            return Stream.ofNullable(context.fetchResource(StructureDefinition.class, url));
        } catch (FHIRException unreadable) {
            return Stream.empty();
        }
    }

    private InstanceValidator create() {
        var validator = new InstanceValidator(
                context,
                new FhirInstanceValidator.NullEvaluationContext(),
                new XVerExtensionManagerOld(context),
                new ValidatorSession(),
                new ValidatorSettings());
        validator.setAnyExtensionsAllowed(true);
        validator.setResourceIdRule(IdStatus.OPTIONAL);
        validator.setErrorForUnknownProfiles(true);
        validator.setUnknownCodeSystemsCauseErrors(true);
        validator.setAllowXsiLocation(true);
        validator.setPolicyAdvisor(new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE));
        return validator;
    }

    private static boolean isError(ValidationMessage message) {
        String id = String.valueOf(message.getMessageId());
        boolean lacksAValueSet = NO_VALUE_SET.contains(id)
                || (id.equals(I18nConstants.TERMINOLOGY_TX_VALUESET_NOTFOUND)
                        && message.getMessage().contains("/ValueSet/mimetypes"));
        return !lacksAValueSet
                && (message.getLevel().isError()
                        || (UNKNOWN_PROFILE.contains(id)
                                && message.getLevel() == ValidationMessage.IssueSeverity.WARNING));
    }
}
