package au.bowerbird.hl7.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import au.bowerbird.change.Findings;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Attachment;

/** An OBX that holds the rendered report, or any other document, to an attachment. */
record PresentedForms(Findings findings) {
    /** FHIR's limit for a string. */
    private static final int LONGEST_STRING = 1_000_000;

    private static final Map<String, String> MEDIA_TYPES = Map.of(
            "pdf",
            "application/pdf",
            "html",
            "text/html",
            "rtf",
            "application/rtf",
            "txt",
            "text/plain",
            "plain",
            "text/plain",
            "xml",
            "application/xml",
            "jpeg",
            "image/jpeg",
            "png",
            "image/png",
            "gif",
            "image/gif",
            "tiff",
            "image/tiff");

    static boolean isForm(Segment obx, String prose) {
        return obx.first(3).text(3).equalsIgnoreCase("AUSPDI")
                || obx.code(2).equals("ED")
                || urlOf(obx).isPresent()
                || prose.length() > LONGEST_STRING;
    }

    /** Call this only for an OBX that holds text, and not a document or a pointer to one. */
    static boolean isPlainText(Segment obx) {
        return !obx.code(3).equals("HTML");
    }

    Optional<Attachment> of(Segment obx, String prose) {
        if (prose.isBlank() || obx.code(11).equals("D") || obx.code(11).equals("W")) {
            return Optional.empty();
        }
        Attachment form =
                new Attachment().setTitle(MessageContext.coded(obx.first(3)).words());
        Optional<String> url = urlOf(obx);
        if (url.isPresent()) {
            String subtype = obx.first(5).text(4).toLowerCase(Locale.ROOT);
            return Optional.of(form.setUrl(url.get())
                    .setContentType(MEDIA_TYPES.get(subtype.substring(subtype.indexOf('/') + 1))));
        } else if (!obx.code(2).equals("ED")) {
            return Optional.of(form.setContentType(isPlainText(obx) ? Care.PLAIN_TEXT : "text/html; charset=utf-8")
                    .setData(prose.getBytes(UTF_8)));
        }
        Value ed = obx.first(5);
        String subtype = ed.text(3).toLowerCase(Locale.ROOT);
        String type = MEDIA_TYPES.getOrDefault(
                subtype.substring(subtype.indexOf('/') + 1),
                MEDIA_TYPES.getOrDefault(obx.text(3).toLowerCase(Locale.ROOT), "application/octet-stream"));
        try {
            byte[] data = decode(
                    ed.text(4),
                    obx.repeats(5).stream()
                            .map(part -> part.part(5).wholeText())
                            .collect(Collectors.joining()));
            if (data.length > 0) {
                return Optional.of(form.setContentType(type).setData(data));
            }
            findings.leftOut("OBX-5", "document " + obx.occurrence() + " has no data in its fifth component");
        } catch (IllegalArgumentException e) {
            findings.leftOut("OBX-5", "document " + obx.occurrence() + " is not in its stated encoding");
        }
        return Optional.empty();
    }

    /** RP-1, which may be relative to a URL in RP-2. A pointer that is no web address stays a result, as text. */
    private static Optional<String> urlOf(Segment obx) {
        Value rp = obx.first(5);
        return !obx.code(2).equals("RP")
                ? Optional.empty()
                : Stream.of(
                                rp.part(1).wholeText(),
                                rp.part(2).text(2) + rp.part(1).wholeText())
                        .map(url -> url.replace(" ", "%20"))
                        .filter(url -> url.matches("(?i)https?://[!-~]+"))
                        .findFirst();
    }

    private static byte[] decode(String encoding, String data) {
        return switch (encoding.toUpperCase(Locale.ROOT)) {
            case "A" -> data.getBytes(UTF_8);
            case "HEX" -> HexFormat.of().parseHex(data);
            default -> Base64.getDecoder()
                    .decode(data.replace("\r", "").replace("\n", "").replace(" ", ""));
        };
    }
}
