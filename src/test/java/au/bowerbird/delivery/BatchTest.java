package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.journal.queue.QueueLine;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BatchTest {
    private final Batch batch = new Batch(null, QueueLine.LIVE, List.of(), Instant.EPOCH);
    private final List<Step> done = new ArrayList<>();

    @Test
    void aRouteThatCatchesAFailedWriteCannotSettle() {
        var failure = ServerFailure.of(ServerFailure.Kind.FAULT, "HTTP 500");
        List.of(Step.MAP, Step.INTRODUCE, Step.FETCH, Step.MERGE, Step.VALIDATE, Step.CONFIRM)
                .forEach(this::take);
        assertThatThrownBy(() -> batch.take(Step.WRITE, unused -> {
                    throw failure;
                }))
                .isSameAs(failure);

        assertThatThrownBy(() -> take(Step.WRITE)).isSameAs(failure);
        assertThatThrownBy(() -> take(Step.SETTLE)).isSameAs(failure);
        assertThatThrownBy(batch::requireOver).isSameAs(failure);
        assertThat(done).doesNotContain(Step.WRITE, Step.SETTLE);
    }

    @Test
    void aStepThatIsSkippedIsNamed() {
        take(Step.MAP);

        assertThatThrownBy(() -> take(Step.MERGE)).hasMessage("routes/delivery.yaml skips the step introduce");
    }

    private void take(Step step) {
        batch.take(step, unused -> done.add(step));
    }
}
