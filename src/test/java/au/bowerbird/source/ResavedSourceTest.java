package au.bowerbird.source;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ResavedSourceTest {
    private static final String TEXT =
            "authority: Café\nauthoritative: true\ntable:\n  sheet: Index\n  record-number-digits: 8\n";

    static List<Named<byte[]>> forms() {
        return List.of(
                named("UTF-16", TEXT.getBytes(UTF_16)),
                named("Windows-1252", TEXT.getBytes(Charset.forName("windows-1252"))),
                form("a mark and Windows line ends", "\uFEFF" + TEXT.replace("\n", "\r\n")),
                form("separate accents", Normalizer.normalize(TEXT, Normalizer.Form.NFD)),
                form("a code fence", "```yaml\n" + TEXT + "```\n"),
                form("no-break spaces", TEXT.replace(' ', '\u00A0')),
                form("a tab", TEXT.replace("  sheet", "\tsheet")),
                form("a tab for four spaces", TEXT + "  columns:\n\tWard: ignore\n"),
                form("curled quotes", TEXT.replace("Café", "“Café”").replace("Index", "‘Index’")),
                form("Yes", TEXT.replace("true", "Yes")));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void saysTheSame(byte[] saved, @TempDir Path folder) throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        Files.write(folder.resolve("sources/site.YAML"), saved);

        Source source = Mappings.load(folder, null).named("site");

        assertThat(source.numbering().authority()).isEqualTo("Café");
        assertThat(source.authoritative()).contains(true);
        assertThat(source.tableSettings().sheet()).isEqualTo("Index");
        assertThat(source.tableSettings().recordNumberDigits()).isEqualTo(8);
    }

    private static Named<byte[]> form(String name, String text) {
        return named(name, text.getBytes(UTF_8));
    }
}
