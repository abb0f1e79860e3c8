package au.bowerbird.delivery.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import au.bowerbird.change.Uris;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.delivery.server.Needs;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.harness.FaultProxy.Reply;
import java.time.Duration;
import java.time.InstantSource;
import java.util.stream.IntStream;
import org.hl7.fhir.r4.model.Patient;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WriteRefusalTest {
    private static final String PROFILE = Uris.AU_CORE + "au-core-patient";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            400 | The number of entries in the bundle exceeded the configured limit of 500.  | BUNDLE_ENTRIES | 500
            400 | Bundle exceeds the limit of 1,000 entries                                  | BUNDLE_ENTRIES | 1000
            413 | HAPI-0528: Bundle too large: 1100 entries, and the maximum is 200          | BUNDLE_ENTRIES | 200
            400 | Transaction contains more update operations than allowed                   | BUNDLE_ENTRIES | 1024
            400 | Transactions are not supported                                             | TRANSACTIONS   | 0
            422 | Cyclic references cannot be resolved                                       | CYCLES         | 0
            """)
    void aLimitIsReadFromItsWords(int status, String words, Limit limit, int value) {
        assertThat(refusal(status, words).lesson()).isEqualTo(new WriteRefusal.Lesson(limit, value));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Request rate limit exceeded", "Bundle.entry[3].resource.name exceeds its maximum length"})
    void otherRefusalsTeachNothing(String words) {
        assertThat(catchThrowableOfType(ServerFailure.class, refusal(400, words)::lesson)
                        .kind())
                .isEqualTo(ServerFailure.Kind.REFUSAL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"StructureDefinition " + PROFILE + " not found", "Unknown profile"})
    void anUnknownProfileIsEveryRecordsFailure(String words) {
        var failure = catchThrowableOfType(ServerFailure.class, refusal(422, words)::lesson);

        assertThat(failure.kind()).isEqualTo(ServerFailure.Kind.COMMON);
        assertThat(failure.needs()).containsExactly("claim " + PROFILE);
    }

    private static WriteRefusal refusal(int status, String words) {
        var shipment = new Shipment(IntStream.range(0, 1100)
                .mapToObj(id -> {
                    var patient = new Patient();
                    patient.setId("p" + id).getMeta().addProfile(PROFILE);
                    return PlannedEntry.create(patient, "");
                })
                .toList());
        return new WriteRefusal(
                ServerFailure.answered(status, Reply.outcome(status, words).body(), Duration.ZERO),
                Packing.next(shipment, Limits.NONE),
                Limits.NONE,
                new Needs(InstantSource.system()));
    }
}
