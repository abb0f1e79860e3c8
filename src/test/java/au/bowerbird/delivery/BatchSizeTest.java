package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BatchSizeTest {
    private final BatchSize size = new BatchSize(50);

    @Test
    void itIsFourTimesTheLargestSettledUpToTheSetting() {
        size.settled(1);
        assertThat(size.now()).isEqualTo(4);

        size.settled(4);
        size.settled(4);
        assertThat(size.now()).isEqualTo(16);

        size.settled(16);
        size.settled(1);
        assertThat(size.now()).isEqualTo(50);
        assertThat(new BatchSize(2).now()).isEqualTo(2);
    }

    @Test
    void itIsFullOnceRecordsFail() {
        size.failed();

        assertThat(size.now()).isEqualTo(50);
    }
}
