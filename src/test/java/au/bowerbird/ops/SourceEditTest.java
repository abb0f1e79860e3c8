package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceEditTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            LAB | NORTH | X
            Lab: "1" | ../up | a: #b
            | NORTH | - x
            sample | pas | 01
            検査 | 病院 | 性
            """)
    void theSuggestedLinesMapTheCodeWhateverTheSenderWrote(String application, String facility, String code)
            throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        var before = Mappings.load(folder, null);
        var name = Mappings.senderName(requireNonNullElse(application, ""), facility);
        var lines = "codes:\n  sex-at-birth:\n    " + SourceEdit.scalar(code) + ": intersex";

        var edit = SourceEdit.of(before, before.current(name), lines);

        assertThat(folder.resolve(edit.file())).doesNotExist().hasParentRaw(folder.resolve("sources"));
        Files.writeString(folder.resolve(edit.file()), edit.lines());
        assertThat(Mappings.load(folder, null)
                        .current(name)
                        .table("sex-at-birth")
                        .find(code)
                        .name())
                .isEqualTo("intersex");
    }
}
