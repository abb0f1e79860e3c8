package au.bowerbird.harness;

import au.bowerbird.merge.Target;
import ca.uhn.fhir.context.FhirContext;
import java.util.List;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Meta;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** Resources as text that is the same whoever gave them their ids. */
public final class Contents {
    private static final FhirContext FHIR = FhirContext.forR4Cached();

    private Contents() {}

    public static List<Resource> parse(String ndjson) {
        return ndjson.lines()
                .map(line -> (Resource) FHIR.newJsonParser().parseResource(line))
                .toList();
    }

    /** A resource that is there twice gives two lines. */
    public static List<String> of(List<? extends Resource> resources) {
        var names = resources.stream()
                .collect(Collectors.toMap(
                        resource -> resource.fhirType() + "/" + resource.getIdPart(),
                        resource -> resource.fhirType() + Target.keysOf(resource)));
        return resources.stream()
                .map(resource -> {
                    var copy = resource.copy().setIdElement(null);
                    copy.setMeta(new Meta().setProfile(resource.getMeta().getProfile()));
                    for (var link : FHIR.newTerser().getAllPopulatedChildElementsOfType(copy, Reference.class)) {
                        link.setResource(null);
                        link.setDisplay(names.getOrDefault(link.getReference(), link.getDisplay()))
                                .setReference(names.containsKey(link.getReference()) ? null : link.getReference());
                    }
                    return FHIR.newJsonParser().encodeResourceToString(copy);
                })
                .sorted()
                .toList();
    }
}
