package au.bowerbird.delivery;

import static au.bowerbird.journal.queue.QueueLine.BULK;
import static au.bowerbird.journal.queue.QueueLine.LIVE;
import static au.bowerbird.journal.queue.QueueLine.RETRY;
import static au.bowerbird.journal.queue.QueueLine.SUSPECT;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.journal.queue.QueueLine;
import com.google.common.collect.ImmutableMultiset;
import java.util.List;
import org.junit.jupiter.api.Test;

class WorkersTest {
    @Test
    void aBacklogOfLiveMessagesLeavesOneWorkerToRetriesAndOneToSuspects() {
        assertThat(openWith(LIVE, LIVE, LIVE, LIVE)).startsWith(RETRY);
        assertThat(openWith(LIVE, LIVE, SUSPECT)).startsWith(RETRY, LIVE);
        assertThat(openWith(LIVE, LIVE, RETRY)).startsWith(SUSPECT, LIVE);
        assertThat(openWith(LIVE, RETRY, RETRY)).startsWith(LIVE);
    }

    @Test
    void aFileLeavesHalfOfTheWorkersToRetries() {
        assertThat(openWith(BULK, RETRY)).containsSubsequence(RETRY, BULK);
        assertThat(openWith(BULK, RETRY, RETRY)).containsSubsequence(BULK, RETRY);
    }

    @Test
    void aLiveMessageAlwaysFindsAWorker() {
        assertThat(openWith(BULK, BULK, BULK)).startsWith(LIVE);
        assertThat(openWith(BULK, BULK, RETRY, RETRY)).containsExactly(LIVE);
    }

    @Test
    void suspectsNeverHaveMoreThanHalfOfTheWorkers() {
        assertThat(openWith(SUSPECT)).contains(SUSPECT);
        assertThat(openWith(SUSPECT, SUSPECT)).containsExactly(LIVE, BULK, RETRY);
        assertThat(Workers.openLines(ImmutableMultiset.of(), 1)).contains(SUSPECT);
    }

    private static List<QueueLine> openWith(QueueLine... inHand) {
        return Workers.openLines(ImmutableMultiset.copyOf(inHand), 4);
    }
}
