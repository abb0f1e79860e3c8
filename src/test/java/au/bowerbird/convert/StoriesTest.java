package au.bowerbird.convert;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Several records, often from several sources, beside how they must end. */
class StoriesTest {
    static List<Story> stories() throws IOException {
        return Story.readAll((place, text) -> text);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("stories")
    void holds(Story story, @TempDir Path folder) throws IOException {
        story.check(story.convert(folder, "story"));
    }
}
