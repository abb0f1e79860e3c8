package au.bowerbird.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Location;
import org.hl7.fhir.r4.model.Organization;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.Test;

/** Practitioners, organisations and places, which all workers share, through the service to the real server. */
class DirectoryIT {
    private static final int PATIENTS = 120;

    private final FhirServer fhir = FhirServer.shared();
    private final String doctor = Adt.newNumber().toUpperCase(Locale.ROOT);
    private final String facility = "F" + doctor;

    @Test
    void workersOnTwoNodesCreateEachOnceAndNeverRewriteIt() {
        var database = Postgres.newDatabase();
        try (var one = node(database);
                var other = node(database)) {
            one.act("/api/delivery/pause");
            var numbers = Stream.generate(Adt::newNumber).limit(PATIENTS).toList();
            // Each names the doctor by another first identifier, so no conditional create would match another's.
            one.send(IntStream.range(0, PATIENTS)
                    .mapToObj(i -> admission(
                            numbers.get(i),
                            (i % 2 == 0 ? "" : doctor + "^Teal^Ada^^^^^^&1.2.36.1.5." + i % 6 + "&ISO~") + doctor
                                    + "^Teal^Ada"))
                    .toArray(String[]::new));
            other.act("/api/delivery/resume");
            one.awaitDelivery();

            assertThat(one.count("delivered")).isEqualTo(PATIENTS);
            var doctors = fhir.search(Practitioner.class, "identifier=" + doctor);
            assertThat(doctors).hasSize(1);
            assertThat(Integer.parseInt(doctors.get(0).getMeta().getVersionId()))
                    .as("one version for each new number, at most")
                    .isLessThanOrEqualTo(4);
            assertThat(fhir.search("Encounter?practitioner=" + doctors.get(0).getIdPart()))
                    .hasSize(PATIENTS);
            assertThat(fhir.search(Organization.class, "identifier=" + facility))
                    .map(found -> found.getMeta().getVersionId())
                    .containsExactly("1");
            assertThat(fhir.search(Location.class, "organization.identifier=" + facility))
                    .map(found -> found.getMeta().getVersionId())
                    .containsExactly("1");
        }
    }

    @Test
    void aStaffRecordIsTracedAndOutlastsARestartAndAStaleMention() {
        try (var gateway = new Gateway(fhir.url()).start()) {
            gateway.deliver(admission(Adt.newNumber(), doctor + "^Teal^Adam"), staff("Teal^Adam"), staff("Wren^Ada"));
            gateway.kill();
            gateway.start().deliver(admission(Adt.newNumber(), doctor + "^Teal^Adam"));

            var practitioner =
                    fhir.search(Practitioner.class, "identifier=" + doctor).get(0);
            assertThat(practitioner.getName())
                    .map(HumanName::getNameAsSingleString)
                    .containsExactly("Ada Wren");
            assertThat(fhir.search("Encounter?practitioner=" + practitioner.getIdPart()))
                    .hasSize(2);
            assertThat(fhir.search("Provenance?target=Practitioner/" + practitioner.getIdPart()))
                    .hasSize(3);
            assertThat(gateway.get("/records/3").body()).contains("Practitioner/" + practitioner.getIdPart());
        }
    }

    @Test
    void aLostAnswerDoublesNothing() {
        try (var proxy = new FaultProxy(fhir.url());
                var gateway = new Gateway(proxy.url()).start()) {
            var lost = proxy.inject(
                    1,
                    request -> request.isTransaction() && request.body().contains("\"resourceType\":\"Practitioner\""),
                    request -> {
                        proxy.forward(request);
                        return FaultProxy.Reply.html(502);
                    });

            gateway.deliver(admission(Adt.newNumber(), doctor + "^Teal^Ada"));

            assertThat(lost).hasValue(1);
            var doctors = fhir.search(Practitioner.class, "identifier=" + doctor);
            assertThat(doctors).hasSize(1);
            assertThat(fhir.search("Encounter?practitioner=" + doctors.get(0).getIdPart()))
                    .hasSize(1);
            assertThat(fhir.search(
                            "Provenance?target=Practitioner/" + doctors.get(0).getIdPart()))
                    .hasSize(1);
        }
    }

    @Test
    void aSiteThatHasNotOptedInWritesNoNewTypeAndIsToldWhatThatLeavesOut() {
        try (var gateway =
                new Gateway(fhir.url()).with("BOWERBIRD_RESOURCE_TYPES", "none").start()) {
            var number = Adt.newNumber();
            var allergic = admission(number, doctor + "^Teal^Ada") + "AL1|1|DA|764146007^Penicillin^SCT\rZPD|1|x\r";
            gateway.deliver(allergic, admission(number, "") + "ZPD|1|y\r");

            assertThat(gateway.send(staff("Teal^Ada")).get(0)).contains("MSA|AR|", "bowerbird.resource-types");
            assertThat(fhir.search("Patient?_revinclude=*&identifier=" + number))
                    .map(Resource::fhirType)
                    .containsOnly("Patient", "Encounter", "Provenance");
            assertThat(fhir.search("Practitioner?identifier=" + doctor)).isEmpty();
            assertThat(fhir.search("Organization?identifier=" + facility)).isEmpty();
            assertThat(gateway.read("/api/quality")
                            .at("/unmappedFields/0/fields")
                            .valueStream())
                    .map(field -> field.path("field").asText() + " " + field.path("records") + " "
                            + field.path("newestRecord"))
                    .containsExactly("ZPD 2 2", "AL1 1 1");
            assertThat(gateway.get("/quality").body()).contains("<a href=\"/records/1\">AL1</a>");
        }
    }

    private Gateway node(String database) {
        return new Gateway(fhir.url())
                .with("BOWERBIRD_DATABASE_URL", database)
                .with("BOWERBIRD_FHIR_BATCH_SIZE", "3")
                .start();
    }

    private String admission(String number, String attending) {
        return Adt.message(
                "A01",
                Adt.pid(number, "Quill", "F"),
                "PV1|1|I|4W^12^A^" + facility + "||||" + attending + "||||||||||||V1");
    }

    private String staff(String name) {
        return Adt.message("B02", "STF||" + doctor + "|" + name)
                .replace("ADT^", "PMU^")
                .replace("TESTPAS", "HR");
    }
}
