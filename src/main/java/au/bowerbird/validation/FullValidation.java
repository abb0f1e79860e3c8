package au.bowerbird.validation;

import au.bowerbird.validation.ImpliedProfile.Claim;
import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.utilities.i18n.I18nConstants;
import org.hl7.fhir.utilities.validation.ValidationMessage;

/** The HL7 validator, which has the last word. Thread-safe. */
final class FullValidation {
    private final Hl7Validators validators;

    FullValidation(Definitions definitions) {
        List<ObjectNode> holders = Stream.of(ImpliedProfile.values())
                .map(profile -> holderProfile(profile, definitions))
                .toList();
        validators = new Hl7Validators(DefinitionSupport.lazy(definitions.with(holders)));
        // The first call fills lists that a second thread could otherwise see half made.
        validators.errors(new Patient().setActive(true), List.of());
    }

    /** The errors in a resource, judged against its own claims, those that its elements imply, and any others. */
    List<Fault> judge(Node resource, List<String> otherProfiles) {
        List<Fault> findings = new ArrayList<>();
        try (var unused = new AttachmentStandIns(resource)) {
            for (ValidationMessage error : validators.errors((Resource) resource.model(), otherProfiles)) {
                findings.add(finding(resource, locationOf(error, resource), error));
            }
            for (Claim claim : ImpliedProfile.claimsIn(resource)) {
                findings.addAll(judge(resource, claim));
            }
        }
        return findings.stream().distinct().toList();
    }

    /** The validator judges only resources, so the element goes in a Patient whose profile demands the claim. */
    private List<Fault> judge(Node resource, Claim claim) {
        String slot = slot(claim.profile());
        var holder = new Patient();
        holder.setProperty(slot, claim.element().model());
        List<Fault> findings = new ArrayList<>();
        for (ValidationMessage error : validators.errors(holder, List.of(holderUrl(claim.profile())))) {
            String within = locationOf(error, resource).replaceFirst("^\\w+(\\." + slot + "\\[0])?", "");
            findings.add(finding(resource, claim.element().location() + within, error));
        }
        return findings;
    }

    private static String locationOf(ValidationMessage error, Node resource) {
        return Objects.requireNonNullElse(error.getLocation(), resource.name());
    }

    private static Fault finding(Node resource, String location, ValidationMessage error) {
        // A repeated id is reported at the later element, though either may be the cause.
        Node at = I18nConstants.DUPLICATE_ID.equals(error.getMessageId()) ? resource : resource.find(location);
        return new Fault(at, new Violation(location, error.getMessage()));
    }

    private static ObjectNode holderProfile(ImpliedProfile profile, Definitions definitions) {
        var holder = (ObjectNode) definitions.structure(Definitions.FHIR + "Patient");
        holder.put("url", holderUrl(profile))
                .put("derivation", "constraint")
                .put("baseDefinition", Definitions.FHIR + "Patient");
        for (JsonNode element : holder.path("snapshot").path("element")) {
            if (element.path("path").asText().equals("Patient." + slot(profile))) {
                ((ObjectNode) element.path("type").path(0)).putArray("profile").add(profile.url);
            }
        }
        return holder;
    }

    private static String holderUrl(ImpliedProfile profile) {
        return "urn:bowerbird:holder/" + profile.name();
    }

    private static String slot(ImpliedProfile profile) {
        return profile.type.toLowerCase(Locale.ROOT);
    }
}
