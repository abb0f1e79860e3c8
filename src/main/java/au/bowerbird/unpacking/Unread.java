package au.bowerbird.unpacking;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;

/** Refusals of a whole file, which call it by its real name and say what to send instead. */
@Internal
public final class Unread {
    private static final String SAVE = "save or export its table as CSV or .xlsx";
    private static final String REPACK = "unpack it, or pack it as ZIP or gzip";
    private static final String DECRYPT = "decrypt it first";

    /** @param start of the file, with a character for each byte */
    private record Signature(Pattern start, String name, String cure) {
        Signature(String start, String name, String cure) {
            this(Pattern.compile(start, Pattern.DOTALL), name, cure);
        }
    }

    private static final List<Signature> SIGNATURES = List.of(
            new Signature("%PDF", "a PDF document", SAVE),
            new Signature("\\{\\\\rtf", "an RTF document", SAVE),
            new Signature("MIME-Version:.*multipart/related", "a single-file web page (MHTML)", SAVE),
            new Signature("ID;P", "a SYLK spreadsheet", SAVE),
            new Signature("TABLE\r?\n0,1", "a DIF spreadsheet", SAVE),
            new Signature("\\x09[\\x00\\x02\\x04\\x08][\\x04\\x06\\x08\\x10]\\x00", "an early Excel worksheet", SAVE),
            new Signature("[\\x03\\x30\\x83\\x8B\\xF5].[\\x01-\\x0C][\\x01-\\x1F]...\\x00", "a dBase table", SAVE),
            new Signature("....Standard (Jet|ACE) DB", "an Access database", SAVE),
            new Signature("SQLite format 3", "an SQLite database", SAVE),
            new Signature("PAR1\\x15", "a Parquet file", SAVE),
            new Signature("\\$FL[23]", "an SPSS data file", SAVE),
            new Signature("\\x00{12}\\xC2\\xEA\\x81", "a SAS data set", SAVE),
            new Signature("\\x89PNG|\\xFF\\xD8\\xFF|GIF8[79]a|II\\*\\x00|MM\\x00\\*|.{128}DICM", "an image", SAVE),
            new Signature("7z\\xBC\\xAF", "a 7-Zip archive", REPACK),
            new Signature("Rar!\\x1A", "a RAR archive", REPACK),
            new Signature("BZh\\d1AY", "a bzip2 file", REPACK),
            new Signature("\\xFD7zXZ", "an xz file", REPACK),
            new Signature("\\x28\\xB5\\x2F\\xFD", "a Zstandard file", REPACK),
            new Signature(".{257}ustar[\\x00 ]", "a tar archive", REPACK),
            new Signature(
                    "-----BEGIN PGP|\\x85..\\x03|\\x84.\\x03|\\x8C.\\x04|\\xC1..?\\x03", "a PGP message", DECRYPT));

    private Unread() {}

    static void refuseBySignature(String bytes) {
        for (Signature signature : SIGNATURES) {
            if (signature.start().matcher(bytes).lookingAt()) {
                throw refusal("this is " + signature.name() + "; " + signature.cure());
            }
        }
    }

    /** An engine's export holds each message several times, raw and transformed, so to choose one would be a guess. */
    static Refusal xml(String root, String text) {
        if (text.contains("<connectorMessage") || text.contains("MSH|^~")) {
            return refusal(
                    "this is an XML export of messages, as from Mirth Connect; export their raw content as plain text");
        } else if (text.contains("urn:schemas-microsoft-com:office:spreadsheet")) {
            return table("an Excel 2003 XML spreadsheet");
        } else if (text.contains("urn:oasis:names:tc:opendocument")) {
            return table("a flat OpenDocument XML file");
        }
        String kind = root.equals("ClinicalDocument")
                ? "a CDA document in XML"
                : text.contains("http://hl7.org/fhir") ? "FHIR XML" : "XML";
        return refusal("this is " + kind + ", and the only XML that is read is HL7 v2's; send HL7 v2, CSV or .xlsx");
    }

    public static Refusal table(String name) {
        return refusal("this is " + name + "; " + SAVE);
    }

    public static Refusal password(String name) {
        return refusal("this is " + name + " with a password; save it without one");
    }

    public static Refusal tooLarge(String what, long limit) {
        return new Refusal(
                Refusal.Reason.TOO_LARGE,
                "file",
                what + " more than " + FileUtils.byteCountToDisplaySize(limit)
                        + "; split it, or raise files.size-limit in the source file");
    }

    public static Refusal refusal(String cause) {
        return new Refusal(Refusal.Reason.UNREADABLE, "file", cause);
    }
}
