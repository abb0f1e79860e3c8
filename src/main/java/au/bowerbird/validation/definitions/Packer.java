package au.bowerbird.validation.definitions;

import au.bowerbird.validation.definitions.Definition.Origin;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.hl7.fhir.r4.model.MetadataResource;
import org.hl7.fhir.r4.model.StructureDefinition;
import org.hl7.fhir.r4.model.StructureDefinition.TypeDerivationRule;

/**
 * The build step that writes what {@link Definitions#builtIn} reads, so that no start has to parse 130 MB of
 * definitions. Arguments: the file to write, the folder of our restatements, then the packages.
 */
public final class Packer {
    private static final FhirContext FHIR = FhirContext.forR4Cached();

    private Packer() {}

    public static void main(String[] args) throws IOException {
        List<Definition> all = fhirsOwn();
        for (int i = 2; i < args.length; i++) {
            all.addAll(FhirPackage.read(Path.of(args[i])));
        }
        all.addAll(restatements(Path.of(args[1]), new Definitions(all)));
        try (var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(Path.of(args[0]))))) {
            out.writeInt(all.size());
            for (Definition definition : all) {
                definition.write(out);
            }
        }
    }

    private static List<Definition> fhirsOwn() throws IOException {
        var r4 = new DefaultProfileValidationSupport(FHIR);
        // Each of these loads its part of R4.
        r4.fetchAllStructureDefinitions();
        r4.fetchValueSet("");
        List<Definition> definitions = new ArrayList<>();
        for (IBaseResource resource : Objects.requireNonNull(r4.fetchAllConformanceResources())) {
            boolean isType = resource instanceof StructureDefinition structure
                    && structure.getDerivation() != TypeDerivationRule.CONSTRAINT;
            ((MetadataResource) resource).setText(null);
            definitions.add(definitionOf(resource, isType ? Origin.FHIR_TYPE : Origin.FHIR));
        }
        definitions.sort(Comparator.comparing(definition -> definition.url));
        return definitions;
    }

    private static List<Definition> restatements(Path folder, Definitions bases) throws IOException {
        IValidationSupport support = DefinitionSupport.lazy(bases);
        List<Definition> definitions = new ArrayList<>();
        for (Path file : FhirPackage.filesIn(folder, ".json")) {
            IBaseResource resource = FHIR.newJsonParser().parseResource(Files.readString(file));
            if (resource instanceof StructureDefinition profile) {
                resource = Objects.requireNonNull(support.generateSnapshot(
                        new ValidationSupportContext(support), profile, profile.getUrl(), null, profile.getName()));
            }
            definitions.add(definitionOf(resource, Origin.PACKAGE));
        }
        return definitions;
    }

    private static Definition definitionOf(IBaseResource resource, Origin origin) throws IOException {
        String json = FHIR.newJsonParser().encodeResourceToString(resource);
        return Definition.of((ObjectNode) Definition.JSON.readTree(json), origin);
    }
}
