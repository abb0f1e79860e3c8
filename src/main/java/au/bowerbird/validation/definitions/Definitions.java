package au.bowerbird.validation.definitions;

import au.bowerbird.validation.definitions.Definition.Origin;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The definitions in force, by canonical URL. Of two with one URL, the later wins. Immutable. */
public final class Definitions {
    /** What the URL of each of FHIR's own types and profiles starts with. */
    public static final String FHIR = "http://hl7.org/fhir/StructureDefinition/";

    private final List<Definition> all;
    private final Map<String, Map<String, Definition>> byTypeAndUrl = new HashMap<>();
    private final Map<String, Definition> fhirsOwn = new HashMap<>();

    Definitions(List<Definition> all) {
        this.all = List.copyOf(all);
        for (Definition definition : all) {
            Map<String, Definition> byUrl = byTypeAndUrl.computeIfAbsent(definition.type, type -> new HashMap<>());
            byUrl.put(definition.url, definition);
            byUrl.put(definition.url + "|" + definition.version, definition);
            if (definition.origin != Origin.PACKAGE) {
                fhirsOwn.put(definition.url, definition);
            }
        }
    }

    /** FHIR R4, the pinned packages and our restatements, as the build packed them. */
    public static Definitions builtIn() {
        InputStream packed = Definitions.class.getResourceAsStream("definitions.bin");
        if (packed == null) {
            throw new IllegalStateException("The FHIR definitions are not on the class path: build with Maven.");
        }
        try (var in = new DataInputStream(new BufferedInputStream(packed, 1 << 16))) {
            List<Definition> all = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                all.add(Definition.read(in));
            }
            return new Definitions(all);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Adds the definitions of the packages in a folder. They replace any of ours with the same URL. */
    public Definitions withPackagesIn(Path folder) {
        List<Definition> more = new ArrayList<>(all);
        for (Path archive : archivesIn(folder)) {
            try {
                more.addAll(FhirPackage.read(archive));
            } catch (IOException e) {
                String cause =
                        String.valueOf(e.getMessage()).lines().findFirst().orElse("");
                throw new IllegalArgumentException(archive + " is not a readable FHIR R4 package: " + cause + ".", e);
            }
        }
        return new Definitions(more);
    }

    private static List<Path> archivesIn(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new IllegalArgumentException("The FHIR package folder " + folder + " is not an existing folder.");
        }
        try {
            List<Path> archives = FhirPackage.filesIn(folder, ".tgz");
            if (archives.isEmpty()) {
                throw new IllegalArgumentException("The FHIR package folder " + folder + " holds no .tgz package.");
            }
            return archives;
        } catch (IOException e) {
            throw new IllegalArgumentException("The FHIR package folder " + folder + " cannot be read.", e);
        }
    }

    /** Adds some more definitions, given as JSON. */
    public Definitions with(List<ObjectNode> resources) {
        List<Definition> more = new ArrayList<>(all);
        try {
            for (ObjectNode resource : resources) {
                more.add(Definition.of(resource, Origin.PACKAGE));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Definitions(more);
    }

    public boolean hasStructure(String url) {
        return find("StructureDefinition", url) != null;
    }

    /** A StructureDefinition, newly parsed; a missing node if there is none. */
    public JsonNode structure(String url) {
        return json("StructureDefinition", url);
    }

    /** A ValueSet, newly parsed; a missing node if there is none. */
    public JsonNode valueSet(String url) {
        return json("ValueSet", url);
    }

    private JsonNode json(String type, String url) {
        Definition definition = find(type, url);
        return definition == null ? Definition.JSON.missingNode() : definition.json();
    }

    @Nullable
    Definition find(String type, String url) {
        Definition exact = byTypeAndUrl.getOrDefault(type, Map.of()).get(url);
        int bar = url.indexOf('|');
        if (exact != null || bar < 0 || type.equals("StructureDefinition")) {
            return exact;
        }
        // As in HAPI FHIR, the terminology that comes with R4 answers for any version.
        Definition anyVersion = fhirsOwn.get(url.substring(0, bar));
        return anyVersion != null && anyVersion.type.equals(type) ? anyVersion : null;
    }

    List<Definition> all() {
        return all;
    }
}
