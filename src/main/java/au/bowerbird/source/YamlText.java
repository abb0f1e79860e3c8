package au.bowerbird.source;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.yaml.snakeyaml.reader.UnicodeReader;

/** A mapping file's text, without what editors, word processors and web pages do to it. Each line stays in its place. */
final class YamlText {
    private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*[ \\t]*$");
    private static final Pattern INDENT = Pattern.compile("(?m)^[ \\t]+");
    /**
     * Matches an entry that is indented by one tab under a key that is indented by two spaces. There the tab must be
     * wider than the spaces.
     */
    private static final Pattern TAB_UNDER_SPACES = Pattern.compile("(?m)^  \\w.*: *\\R\\t\\S");

    private static final Pattern CURLED =
            Pattern.compile("(?m)(?<=^|[ \\[{])(?:‘([^‘’'\\r\\n]*)’|“([^“”'\\r\\n]*)”)(?=$|[:,\\]}]| +#| +$)");

    private YamlText() {}

    static String of(Path file) throws IOException {
        String text = Normalizer.normalize(decode(Files.readAllBytes(file)), Normalizer.Form.NFC)
                .replace('\u00A0', ' ');
        text = FENCE.matcher(text).replaceAll("");
        String tab = TAB_UNDER_SPACES.matcher(text).find() ? "    " : "  ";
        text = INDENT.matcher(text).replaceAll(indent -> indent.group().replace("\t", tab));
        return CURLED.matcher(text).replaceAll("'$1$2'");
    }

    private static String decode(byte[] bytes) throws IOException {
        try (Reader in = new UnicodeReader(new ByteArrayInputStream(bytes))) {
            return IOUtils.toString(in);
        } catch (CharacterCodingException notUnicode) {
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
