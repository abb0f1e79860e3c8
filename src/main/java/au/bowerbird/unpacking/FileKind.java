package au.bowerbird.unpacking;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;

/** What a file is, by its content. */
@Internal
public enum FileKind {
    GZIP("a gzip file"),
    ZIP("a ZIP archive"),
    XLSX("an .xlsx workbook"),
    XLS("an .xls workbook"),
    HTML("an HTML page"),
    V2_XML("HL7 v2 XML"),
    /** HL7, or a table. */
    TEXT("text");

    private static final int HEAD = 16 << 10;
    /** The first element, after any declaration, comments and document type. */
    private static final Pattern ROOT = Pattern.compile(
            "(?s)\\s*+(?:<!--.*?-->\\s*+|<[?!][^>\\[]*+(?:\\[[^]]*+])?>\\s*+){0,50}+<(?:\\w+:)?([A-Za-z][\\w.-]*+)[^>]*+>(?!MSH)");

    private static final Pattern V2_HEADER = Pattern.compile("<(?:\\w+:)?(?:MSH|FHS|BHS)\\.[1-9]");
    private static final Pattern WEB_PAGE =
            Pattern.compile("(?i)html|head|body|table|meta|div|style|title|link|h\\d|p|b|br|span|font|center");

    private final String words;

    FileKind(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }

    /** Refuses a kind that is not read, by its name. */
    public static FileKind of(Path file) throws IOException {
        byte[] head;
        try (InputStream in = Files.newInputStream(file)) {
            head = in.readNBytes(HEAD);
        }
        String bytes = new String(head, ISO_8859_1);
        if (bytes.startsWith("\u001F\u008B")) {
            return GZIP;
        } else if (bytes.startsWith("PK\3\4") || bytes.startsWith("PK\5\6")) {
            return ofZip(file);
        } else if (bytes.startsWith("\u00D0\u00CF\u0011\u00E0")) {
            return ofCompoundFile(file);
        }
        Unread.refuseBySignature(bytes);
        String text = new String(head, requireNonNullElse(ByteOrder.marked(head), UTF_8)).replace("\uFEFF", "");
        Matcher root = ROOT.matcher(text);
        if (!root.lookingAt() || (head.length < HEAD && !text.contains("</") && !text.contains("/>"))) {
            return TEXT;
        } else if (WEB_PAGE.matcher(root.group(1)).matches()) {
            return HTML;
        } else if (V2_HEADER.matcher(text).find() && !text.contains("<connectorMessage")) {
            return V2_XML;
        }
        throw Unread.xml(root.group(1), text);
    }

    private static FileKind ofZip(Path file) {
        try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
            if (zip.getEntry("mimetype") != null && zip.getEntry("content.xml") != null) {
                throw Unread.table("an OpenDocument file, such as .ods");
            } else if (zip.getEntry("xl/workbook.bin") != null) {
                throw Unread.table("an .xlsb workbook");
            } else if (zip.getEntry("Index/Document.iwa") != null) {
                throw Unread.table("an Apple Numbers or Pages document");
            } else if (zip.getEntry("word/document.xml") != null) {
                throw Unread.table("a Word document");
            } else if (zip.getEntry("ppt/presentation.xml") != null) {
                throw Unread.table("a PowerPoint presentation");
            }
            return Collections.list(zip.getEntries()).stream()
                            .map(ZipArchiveEntry::getName)
                            .anyMatch("[Content_Types].xml"::equalsIgnoreCase)
                    ? XLSX
                    : ZIP;
        } catch (IOException e) {
            throw Unread.refusal(
                    "this is a ZIP archive or an .xlsx workbook that is damaged or cut short; send it again");
        }
    }

    private static FileKind ofCompoundFile(Path file) {
        Set<String> parts;
        try (POIFSFileSystem compound = new POIFSFileSystem(file.toFile(), true)) {
            parts = compound.getRoot().getEntryNames();
        } catch (IOException | RuntimeException e) {
            throw Unread.refusal(
                    "this is an .xls workbook or other Office file that is damaged or cut short; send it again");
        }
        if (parts.stream().anyMatch("Workbook"::equalsIgnoreCase)) {
            return XLS;
        } else if (parts.contains("EncryptedPackage")) {
            throw Unread.password("an .xlsx workbook");
        }
        throw Unread.table(
                parts.contains("WordDocument")
                        ? "a Word document"
                        : parts.contains("Book") ? "an Excel 95 workbook" : "an Office file that is no workbook");
    }
}
