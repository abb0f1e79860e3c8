package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SuspectsTest {
    private static final Instant NOW = Instant.parse("2025-03-01T00:00:00Z");

    private final Suspects suspects = new Suspects(Duration.ofMinutes(1));

    @Test
    void noOutageIsLongEnoughToConvictARecord() {
        for (int tries = 0; tries < 1000; tries++) {
            assertThat(suspects.failedAlone(1, NOW)).isFalse();
        }
        assertThat(suspects.setAside(NOW.plusSeconds(3600))).containsExactly(1L);
        assertThat(suspects.resting(NOW)).isEmpty();
    }

    @Test
    void aRecordIsConvictedOnceOthersHaveSucceededBetweenTenOfItsFailures() {
        for (int tries = 0; tries < 10; tries++) {
            assertThat(suspects.failedAlone(1, NOW)).isFalse();
            suspects.serverTookAWrite();
        }
        assertThat(suspects.failedAlone(1, NOW)).isTrue();
    }

    @Test
    void aSuspectRestsLongerAfterEachStrike() {
        suspects.failedAlone(1, NOW);
        suspects.serverTookAWrite();
        assertThat(suspects.setAside(NOW.plusSeconds(1))).isEmpty();

        suspects.failedAlone(1, NOW);
        assertThat(suspects.resting(NOW.plusSeconds(1))).containsExactly(1L);
        assertThat(suspects.resting(NOW.plusSeconds(2))).isEmpty();
    }
}
