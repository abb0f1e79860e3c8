package au.bowerbird.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.pipeline.Passage;
import au.bowerbird.record.Format;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class AdmissionTest {
    @Test
    void aRecordThatCrashesTheMapperIsAcceptedAndThenStoppedAlone() {
        var crashing = new Mapper(null);
        var record = new Incoming(Format.DECISION, "{}".getBytes(UTF_8), "pas");
        var passage = new Passage(1, record, Instant.EPOCH, new Findings());

        var arrival = Admission.PLAIN.admit(
                record, crashing, new Heading(Lane.BULK, "", "", ""), Fingerprint.of(), new Findings());
        passage.map(crashing, Fragments.NONE);

        assertThat(arrival.status()).isEqualTo(Status.PENDING);
        assertThat(passage.fault()).isPresent();
        assertThat(passage.refusal()).isPresent();
    }
}
