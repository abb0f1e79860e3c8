package au.bowerbird.delivery.server;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import java.net.URI;
import java.time.Instant;
import org.apache.http.HttpRequest;
import org.apache.http.client.methods.HttpPost;
import org.apache.http.entity.ByteArrayEntity;
import org.junit.jupiter.api.Test;

class PatienceTest {
    private Instant now = Instant.EPOCH;
    private final Patience patience = new Patience(ofSeconds(8), ofSeconds(60), () -> now);

    @Test
    void aQuickServerGetsTheLeast() {
        patience.learn(write(100_000), ofMillis(300));

        assertThat(patience.with(write(100_000))).isEqualTo(ofSeconds(8));
    }

    @Test
    void aSlowServerGetsThreeTimesItsPaceUpToTheTimeOut() {
        patience.learn(write(100_000), ofSeconds(5));

        assertThat(patience.with(write(110_000))).isEqualTo(ofSeconds(15));

        patience.learn(write(1000), ofSeconds(25));
        assertThat(patience.with(write(1000))).isEqualTo(ofSeconds(60));
    }

    @Test
    void aBatchThatIsNeverAnsweredInTimeIsJudgedByItsQuarters() {
        patience.learn(write(400_000), ofMillis(300));
        patience.learn(write(100_000), ofSeconds(5));

        assertThat(patience.with(write(400_000))).isEqualTo(ofSeconds(25));
    }

    @Test
    void aFullBatchIsNotCutShortUntilTheServerIsKnownToBeQuick() {
        assertThat(patience.with(write(8000))).isEqualTo(ofSeconds(8));
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(60));

        patience.learn(write(3000), ofSeconds(2));
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(60));

        patience.learn(write(3000), ofMillis(30));
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(8));
    }

    @Test
    void afterASilentWriteOnlyMeasuredPaceCountsForOneTimeOut() {
        patience.noteSilence();
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(8));

        patience.learn(write(50_000), ofSeconds(4));
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(20));

        now = now.plusSeconds(60);
        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(48));
    }

    @Test
    void aSlowProbeSaysNothingOfABatchsSearch() {
        patience.learn(post("/fhir/Patient/_search", 80), ofSeconds(2));

        assertThat(patience.with(post("/fhir/Patient/_search", 4000))).isEqualTo(ofSeconds(8));
    }

    @Test
    void oneSlowAnswerChangesNothing() {
        patience.learn(write(1000), ofSeconds(50));
        patience.learn(write(1000), ofMillis(20));

        assertThat(patience.with(write(1000))).isEqualTo(ofSeconds(8));
    }

    @Test
    void afterALateCommitWritesGetTheWholeTimeOutForAWhile() {
        patience.startOver();
        now = now.plusSeconds(299);
        patience.learn(write(1000), ofSeconds(10));

        assertThat(patience.with(write(1000))).isEqualTo(ofSeconds(60));
        assertThat(patience.with(post("/fhir/Patient/_search", 1000))).isEqualTo(ofSeconds(8));

        now = now.plusSeconds(1);
        assertThat(patience.with(write(1000))).isEqualTo(ofSeconds(30));
    }

    @Test
    void quickSearchesSayNothingOfWrites() {
        patience.learn(post("/fhir/Patient/_search", 200_000), ofMillis(5));

        assertThat(patience.with(write(200_000))).isEqualTo(ofSeconds(60));
    }

    @Test
    void onlyARequestThatItAppliesToIsCutShort() {
        try (var proxy = new FaultProxy("/fhir")) {
            proxy.behave(request -> {
                Thread.sleep(1500);
                return Reply.fhir(200, "{\"resourceType\":\"Bundle\",\"type\":\"searchset\",\"total\":0}");
            });
            var http = new FhirHttp(URI.create(proxy.url()), ofSeconds(60), ofMillis(100), client -> {});
            var server = new ServerTarget(http.base(), FhirCalls.direct(http), Limits.NONE);

            assertThatThrownBy(() -> Patience.applyTo(server::probe)).hasMessageContaining("did not answer in time");
            server.probe();
        }
    }

    private static HttpRequest write(int bytes) {
        return post("/fhir", bytes);
    }

    private static HttpRequest post(String path, int bytes) {
        var post = new HttpPost(path);
        post.setEntity(new ByteArrayEntity(new byte[bytes]));
        return post;
    }
}
