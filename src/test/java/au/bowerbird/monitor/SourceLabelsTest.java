package au.bowerbird.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SourceLabelsTest {
    private final SourceLabels labels = new SourceLabels("pas"::equals);

    @Test
    void sendersCannotGrowTheLabelsWithoutBound() {
        var given = IntStream.range(0, 10_000)
                .mapToObj(i -> labels.of("APP" + i + "@X", true))
                .collect(Collectors.toSet());

        assertThat(given).hasSize(51).contains("APP0@X", "(other)");
        assertThat(labels.of("pas", false)).isEqualTo("pas");
    }

    @Test
    void aSenderIsNamedOnlyOnceARecordOfItsHasBeenAccepted() {
        assertThat(labels.of("LAB@X", false)).isEqualTo("(other)");
        assertThat(labels.of("LAB@X", true)).isEqualTo("LAB@X");
        assertThat(labels.of("LAB@X", false)).isEqualTo("LAB@X");
    }
}
