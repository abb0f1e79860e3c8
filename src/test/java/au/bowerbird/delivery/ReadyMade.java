package au.bowerbird.delivery;

import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.record.Format;
import java.time.Instant;
import java.util.List;
import org.hl7.fhir.r4.model.Provenance;

/** For the benchmark's baseline, which must post what the service does. */
public final class ReadyMade {
    private ReadyMade() {}

    /** It has no target yet. */
    public static Provenance provenance(long record) {
        var now = Instant.now();
        var heading = new Heading(Lane.LIVE, "MLLP", "ADT^A28", "" + record);
        return Provenances.of(
                new Entry(record, now, Format.HL7, "PAS@BENCH", heading, Status.PENDING, 0, null, null),
                List.of(),
                now);
    }
}
