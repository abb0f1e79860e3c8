package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.delivery.server.Needs;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ContactTest {
    private Instant now = Instant.parse("2025-03-01T00:00:00Z");
    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
    private final ServerHealth contact =
            new ServerHealth(new Backoff(Duration.ofMillis(250), Duration.ofSeconds(15)), new Needs(clock), clock);

    @Test
    void afterAThousandFailuresFilesSlowDownButProbesAndLiveMessagesNeverStopThem() {
        for (int tries = 0; tries <= 1000; tries++) {
            contact.failedATry(false, Optional.empty(), "HTTP 500");
        }
        now = now.plusSeconds(14);
        contact.tries();
        contact.failedATry(true, Optional.empty(), "HTTP 500");
        assertThat(contact.allowsOnlyLiveOnes()).isTrue();

        now = now.plusSeconds(1);
        assertThat(contact.allowsOnlyLiveOnes()).isFalse();
    }

    @Test
    void recordsThatFailWhileOthersAreWrittenDoNotMakeTheServerLookDown() {
        failAlone(1, 2, 3, 4);
        assertThat(contact.trouble()).isPresent();
        contact.tookAWrite();

        failAlone(4, 3, 2, 1);
        assertThat(contact.trouble()).isEmpty();
        failAlone(5, 6, 7);
        assertThat(contact.trouble()).isPresent();
    }

    private void failAlone(long... records) {
        for (long record : records) {
            contact.failedATry(false, Optional.of(record), "HTTP 404");
        }
    }

    @Test
    void workersThatMeetAnOutageTogetherBackOffOnceAndThenSendOneBatch() {
        for (int workers = 0; workers < 5; workers++) {
            assertThat(contact.isOut("down", Duration.ZERO)).isEqualTo(now.plusMillis(250));
        }
        assertThat(contact.allowsABatch(0)).isFalse();

        now = now.plusMillis(250);
        assertThat(contact.allowsABatch(0)).isTrue();
        assertThat(contact.allowsABatch(1)).isFalse();
    }
}
