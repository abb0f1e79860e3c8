package au.bowerbird.validation.definitions;

import au.bowerbird.validation.definitions.Definition.Origin;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/** Reads a FHIR package in its published form, a .tgz file. */
final class FhirPackage {
    /** Examples and other extras are in sub-folders. */
    private static final Pattern CONTENT = Pattern.compile("(\\./)?package/[^/.][^/]*\\.json");

    private FhirPackage() {}

    static List<Path> filesIn(Path folder, String suffix) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
        }
    }

    static List<Definition> read(Path archive) throws IOException {
        var byFileName = new TreeMap<String, Definition>();
        try (var file = Files.newInputStream(archive);
                var tar = new TarArchiveInputStream(new GZIPInputStream(file))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (CONTENT.matcher(entry.getName()).matches()
                        && Definition.JSON.readTree(tar.readAllBytes()) instanceof ObjectNode json) {
                    requireR4(json.path("fhirVersions").path(0));
                    if (Definition.TYPES.contains(json.path("resourceType").asText())) {
                        byFileName.put(entry.getName(), Definition.of(json, Origin.PACKAGE));
                    }
                }
            }
        }
        if (byFileName.isEmpty()) {
            throw new IOException("it holds no profile, value set or code system");
        }
        return List.copyOf(byFileName.values());
    }

    private static void requireR4(JsonNode manifestVersion) throws IOException {
        if (manifestVersion.isTextual() && !manifestVersion.asText().startsWith("4.0")) {
            throw new IOException("it is for FHIR " + manifestVersion.asText());
        }
    }
}
