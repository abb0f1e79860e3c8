package au.bowerbird.merge;

import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import ca.uhn.fhir.context.BaseRuntimeChildDefinition;
import ca.uhn.fhir.context.FhirContext;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.instance.model.api.IBase;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** Lays what a message says of a resource over the stored one, and keeps every element that it does not mention. */
final class Overlay {
    private static final Set<String> MERGED_APART = Set.of("id", "meta", "identifier");

    private Overlay() {}

    static <R extends DomainResource> R update(R stored, R sent) {
        return lay(stored, sent, true);
    }

    static <R extends DomainResource> R fillGaps(R stored, R sent) {
        return lay(stored, sent, false);
    }

    static void claim(Resource resource, String profile) {
        if (resource.getMeta().getProfile().stream()
                .noneMatch(claim ->
                        profile.equals(claim.getValue()) || claim.getValue().startsWith(profile + "|"))) {
            resource.getMeta().addProfile(profile);
        }
    }

    static void addOnce(List<Reference> references, Reference reference) {
        if (references.stream().noneMatch(held -> reference.getReference().equals(held.getReference()))) {
            references.add(reference.copy());
        }
    }

    private static <R extends DomainResource> R lay(R stored, R sent, boolean overwrite) {
        for (BaseRuntimeChildDefinition child :
                FhirContext.forR4Cached().getResourceDefinition(sent).getChildren()) {
            List<IBase> values = present(child, sent);
            if (values.isEmpty() || MERGED_APART.contains(child.getElementName())) {
                continue;
            }
            List<IBase> held = present(child, stored);
            if (held.isEmpty() || (!isUnknown(values.get(0)) && (overwrite || isUnknown(held.get(0))))) {
                child.getMutator().setValue(stored, null);
                values.forEach(value -> child.getMutator().addValue(stored, ((Element) value).copy()));
            }
        }
        List<Key> known = Target.keysOf(stored);
        for (Base identifier : sent.listChildrenByName("identifier", false)) {
            if (!known.contains(Key.of((Identifier) identifier))) {
                stored.setProperty("identifier", ((Identifier) identifier).copy());
            }
        }
        sent.getMeta().getProfile().forEach(profile -> claim(stored, profile.getValue()));
        return stored;
    }

    private static List<IBase> present(BaseRuntimeChildDefinition child, Resource resource) {
        List<IBase> values = child.getAccessor().getValues(resource);
        return values.isEmpty()
                ? values
                : values.stream().filter(value -> !value.isEmpty()).toList();
    }

    /** A stand-in for a mandatory value, which never replaces a real one. */
    private static boolean isUnknown(IBase value) {
        if (value instanceof org.hl7.fhir.r4.model.Enumeration<?> code) {
            return "unknown".equals(code.getValueAsString());
        }
        return value instanceof Coding coding
                ? Uris.ABSENT_REASON.equals(coding.getSystem())
                : value instanceof Element element && element.hasExtension(Uris.ABSENT);
    }
}
