package au.bowerbird.validation.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/** One StructureDefinition, ValueSet or CodeSystem, kept as compressed JSON without its prose. */
final class Definition {
    static final ObjectMapper JSON = new ObjectMapper();
    static final Set<String> TYPES = Set.of("StructureDefinition", "ValueSet", "CodeSystem");

    private static final List<String> PROSE = List.of("text", "mapping", "contact");
    private static final List<String> ELEMENT_PROSE =
            List.of("short", "definition", "comment", "requirements", "alias", "mapping", "example");

    enum Origin {
        /** A data type or resource type of FHIR R4. */
        FHIR_TYPE,
        /** Anything else in FHIR R4. */
        FHIR,
        PACKAGE
    }

    final String type;
    final String url;
    final String version;
    final Origin origin;
    private final byte[] deflated;

    private Definition(String type, String url, String version, Origin origin, byte[] deflated) {
        this.type = type;
        this.url = url;
        this.version = version;
        this.origin = origin;
        this.deflated = deflated;
    }

    static Definition of(ObjectNode json, Origin origin) throws IOException {
        json.remove(PROSE);
        if (json.has("snapshot")) {
            json.remove("differential");
            json.path("snapshot").path("element").forEach(element -> ((ObjectNode) element).remove(ELEMENT_PROSE));
        }
        var bytes = new ByteArrayOutputStream();
        JSON.writeValue(new DeflaterOutputStream(bytes), json);
        return new Definition(
                json.path("resourceType").asText(),
                json.path("url").asText(),
                json.path("version").asText(),
                origin,
                bytes.toByteArray());
    }

    static Definition read(DataInputStream in) throws IOException {
        return new Definition(
                in.readUTF(), in.readUTF(), in.readUTF(), Origin.valueOf(in.readUTF()), in.readNBytes(in.readInt()));
    }

    void write(DataOutputStream out) throws IOException {
        for (String field : List.of(type, url, version, origin.name())) {
            out.writeUTF(field);
        }
        out.writeInt(deflated.length);
        out.write(deflated);
    }

    InputStream open() {
        return new InflaterInputStream(new ByteArrayInputStream(deflated));
    }

    JsonNode json() {
        try {
            return JSON.readTree(open());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
