package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Key;
import au.bowerbird.delivery.server.FhirCalls;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.merge.Target;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Patient;
import org.junit.jupiter.api.Test;

class SearchIT {
    private final FhirServer fhir = FhirServer.shared();
    private final FhirHttp http = new FhirHttp(URI.create(fhir.url()), Duration.ofMinutes(2), builder -> {});
    private final ServerTarget server = new ServerTarget(http.base(), FhirCalls.direct(http), Limits.NONE);

    @Test
    void aPatientWhoMatchesTwiceHidesNobodyBeyondTheFirstPage() {
        var number = Adt.newNumber();
        var patients = new Bundle().setType(Bundle.BundleType.TRANSACTION);
        for (int hospital = 0; hospital < 60; hospital++) {
            var patient = new Patient();
            patient.addIdentifier().setSystem("urn:hospital:" + hospital).setValue(number);
            if (hospital == 0) {
                patient.addIdentifier().setSystem("urn:clinic").setValue(number);
            }
            patients.addEntry()
                    .setResource(patient)
                    .getRequest()
                    .setMethod(Bundle.HTTPVerb.POST)
                    .setUrl("Patient");
        }
        fhir.client().transaction().withBundle(patients).execute();

        assertThat(server.find("Patient", List.of(new Key(Target.ANY_SYSTEM, number))))
                .hasSize(60);
    }
}
