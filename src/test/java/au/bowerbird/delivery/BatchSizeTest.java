package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.journal.queue.BatchLimit;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class BatchSizeTest {
    private Instant now = Instant.EPOCH;
    private final BatchSize size = new BatchSize(50, () -> now);

    @Test
    void itIsFourTimesTheLargestSettledUpToTheSetting() {
        size.settled(1);
        assertThat(size.now()).isEqualTo(new BatchLimit(4, 4));

        size.settled(4);
        size.settled(4);
        assertThat(size.now()).isEqualTo(new BatchLimit(12, 16));

        size.settled(16);
        size.settled(1);
        assertThat(size.now()).isEqualTo(new BatchLimit(12, 50));
        assertThat(new BatchSize(2, () -> now).now()).isEqualTo(new BatchLimit(1, 2));
    }

    @Test
    void itIsFullForFiveMinutesAfterRecordsFail() {
        size.failed();
        assertThat(size.now()).isEqualTo(new BatchLimit(50, 50));

        now = now.plusSeconds(300);
        assertThat(size.now()).isEqualTo(new BatchLimit(12, 50));
    }
}
