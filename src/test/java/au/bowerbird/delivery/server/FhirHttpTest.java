package au.bowerbird.delivery.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import java.net.URI;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FhirHttpTest {
    @Test
    void retryAfterIsSecondsOrADateAndNeverMoreThanAnHour() {
        var inTenMinutes = ZonedDateTime.now(ZoneOffset.UTC).plusMinutes(10);

        assertThat(retryAfter("120")).isEqualTo(Duration.ofMinutes(2));
        assertThat(retryAfter(DateTimeFormatter.RFC_1123_DATE_TIME.format(inTenMinutes)))
                .isBetween(Duration.ofMinutes(5), Duration.ofMinutes(10));
        assertThat(retryAfter("999999")).isEqualTo(Duration.ofHours(1));
        assertThat(retryAfter("soon")).isZero();
    }

    private static Duration retryAfter(String header) {
        try (var proxy = new FaultProxy("/fhir")) {
            proxy.behave(request -> new Reply(429, Map.of("Retry-After", header), ""));
            var http = new FhirHttp(URI.create(proxy.url()), Duration.ofMinutes(1), client -> {});
            return catchThrowableOfType(
                            ServerFailure.class,
                            () -> new ServerTarget(http.base(), FhirCalls.direct(http), Limits.NONE).probe())
                    .retryAfter();
        }
    }
}
