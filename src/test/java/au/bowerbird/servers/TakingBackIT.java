package au.bowerbird.servers;

import static au.bowerbird.harness.Adt.merge;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.servers.Quirk.HAS_NO_TRANSACTIONS;
import static au.bowerbird.servers.Quirk.INDEXES_LATE;
import static au.bowerbird.servers.Quirk.TAKES_8_WITH_A_CONDITION;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records that are half written and cannot be finished. */
class TakingBackIT {
    private static final FhirServer FHIR = FhirServer.shared();
    private static final Stage STAGE = new Stage(gateway -> gateway);
    private static final Gateway GATEWAY = STAGE.gateway;
    private static final String BIRTH_SEX = "OBX|1|CWE|76689-9^^LN||F||||||F";

    private final Workload workload = new Workload();
    private final String number = workload.number("p");
    private final long heldBefore = GATEWAY.count("held");

    @AfterAll
    static void stop() {
        STAGE.close();
    }

    @Test
    void aRecordWhoseLaterPartIsRefusedIsHeldAndItsPatientGoesOn() {
        var server = STAGE.act(List.of(TAKES_8_WITH_A_CONDITION));
        STAGE.proxy.behave(request -> {
            var reply = request.body().contains("\"DiagnosticReport\"")
                            && Wire.entriesOf(request).size() <= 8
                    ? Reply.outcome(422, "no reports")
                    : null;
            return reply == null ? server.answer(request) : reply;
        });

        GATEWAY.send(Workload.report(number, 12, "F", "1"), update(number, "Later"));
        STAGE.awaitAHold(heldBefore);
        GATEWAY.awaitDelivery();

        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Later");
        assertThat(FHIR.search("Observation?patient=" + FHIR.patient(number).getIdPart()))
                .isEmpty();
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
    }

    @Test
    void aMergeThatIsHeldHalfWrittenMovesNothing() {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        var loser = workload.number("lost");
        GATEWAY.deliver(update(number, "Kept"), Workload.report(loser, 3, "F", "1"));
        STAGE.proxy.behave(
                request -> writesAReport(request) ? Reply.outcome(422, "signed and locked") : server.answer(request));
        var onSurvivor = "Observation?patient=" + FHIR.patient(number).getIdPart();

        GATEWAY.send(merge(number, "Kept", loser));
        patiently().until(() -> FHIR.search(onSurvivor).size() == 3);
        STAGE.awaitAHold(heldBefore);

        patiently().until(() -> FHIR.search(onSurvivor).isEmpty());
        assertThat(FHIR.search("Observation?patient=" + FHIR.patient(loser).getIdPart()))
                .hasSize(3);
    }

    @Test
    void whatWasHungOnAStrangerInPartsIsTakenBack() {
        var server = STAGE.act(List.of(TAKES_8_WITH_A_CONDITION, INDEXES_LATE));
        createAStranger();
        STAGE.proxy.behave(server);

        GATEWAY.deliver(Workload.report(number, 12, "F", "1"));

        assertThat(FHIR.search("Patient?_revinclude=*&identifier=" + number)).hasSize(1);
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
    }

    @Test
    void aSearchThatStillShowsWhatWasTakenBackDoesNotStopItBeingWrittenAgain() throws IOException {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        workload.add(Workload.report(number, 2, "F", "1")).deliver(GATEWAY);
        var edited = new AtomicBoolean();
        var firstAnswers = new ConcurrentHashMap<String, Reply>();
        STAGE.proxy.behave(request -> {
            if (writesAReport(request) && !edited.getAndSet(true)) {
                label(about(number, "DiagnosticReport").get(0));
            }
            var reply = server.answer(request);
            return edited.get() && Wire.isSearch(request)
                    ? firstAnswers.computeIfAbsent(request.path() + request.body(), unused -> reply)
                    : reply;
        });

        workload.add(Workload.report(number, 5, "C", "99")).deliver(GATEWAY);

        workload.assertEndsAsInConvert(FHIR, resource -> {});
    }

    @Test
    void whatOneTryHasTakenBackIsNotCountedAsWrittenByAnother() throws IOException {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        workload.add(update(number, "Lost")).deliver(GATEWAY);
        var bundles = new AtomicInteger();
        // The first try leaves no trace. The second writes its results, and then fails twice on their report.
        STAGE.proxy.behave(request -> switch (request.isTransaction() ? bundles.incrementAndGet() : 0) {
            case 1, 3 -> Reply.outcome(503, "restarting");
            case 4 -> Reply.outcome(409, "conflict");
            default -> server.answer(request);
        });

        workload.add(Workload.report(number, 2, "F", "1")).deliver(GATEWAY);

        assertThat(bundles).hasValueGreaterThan(4);
        workload.assertEndsAsInConvert(FHIR, resource -> {});
    }

    @Test
    void aSlowPartThatLandsLateTakesBackNothingThatItsRetryDelivered() {
        var server = STAGE.act(List.of(TAKES_8_WITH_A_CONDITION));
        GATEWAY.deliver(Workload.report(number, 9, "F", "1"));
        var slow = new AtomicReference<Request>();
        var bundles = new AtomicInteger();
        STAGE.proxy.behave(request -> {
            int bundle = request.isTransaction() ? bundles.incrementAndGet() : 0;
            if (bundle == 1) {
                slow.set(request);
                return Reply.outcome(504, "too slow");
            }
            var reply = server.answer(request);
            if (bundle == 2) {
                server.answer(slow.get());
            }
            return reply;
        });

        // The first part has all five visits, and some of their Provenances.
        post("/api/delivery/pause");
        for (int visit = 1; visit <= 5; visit++) {
            GATEWAY.send(update(number, "Lost", "PV1|1|I" + "|".repeat(17) + "V" + visit));
        }
        post("/api/delivery/resume");
        GATEWAY.awaitDelivery();

        assertThat(slow.get().body()).contains("Provenance");
        assertThat(about(number, "Encounter")).hasSize(5);
    }

    /** The patient of a freed number is created with no condition, since the number's old holder would match. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFreedNumberHasOnePatientThoughItsFirstCreateLandsLate(boolean landsBeforeTheUnmerge) {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        var freed = workload.number("freed");
        GATEWAY.deliver(merge(number, "Kept", freed), update(number, "Kept"));
        var slow = new AtomicReference<Request>();
        var hasLanded = new AtomicBoolean();
        STAGE.proxy.behave(request -> {
            if (request.isTransaction() && slow.compareAndSet(null, request)) {
                return Reply.outcome(504, "too slow");
            }
            boolean isDue = landsBeforeTheUnmerge
                    ? Wire.isSearch(request) && request.body().contains(freed) && GATEWAY.count("pending") < 5
                    : request.isTransaction();
            if (slow.get() != null && isDue && !hasLanded.getAndSet(true)) {
                server.answer(slow.get());
            }
            return server.answer(request);
        });

        // The batch goes again in quarters, and the first three of those write nothing.
        post("/api/delivery/pause");
        for (int repeat = 0; repeat < 15; repeat++) {
            GATEWAY.send(update(number, "Kept"));
        }
        GATEWAY.send(Adt.message("A37", Adt.pid(number, "Kept", "F"), Adt.pid(freed, "Freed", "F")));
        post("/api/delivery/resume");
        GATEWAY.awaitDelivery();

        assertThat(hasLanded).isTrue();
        assertThat(slow.get().body()).contains(freed).doesNotContain("ifNoneExist");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
        patiently().until(() -> FHIR.search("Patient?identifier=" + freed).size() == 1);
        assertThat(FHIR.patient(freed).getNameFirstRep().getFamily()).isEqualTo("Freed");
    }

    @ParameterizedTest
    @ValueSource(ints = {503, 409, 412})
    void aTakingBackThatIsInterruptedIsFinished(int status) {
        var isFirst = new AtomicBoolean(true);

        holdACorrection(status, request -> isFirst.getAndSet(false));

        patiently().until(() -> about(number, "Observation").size() == 2);
        assertThat(about(number, "Observation"))
                .map(result ->
                        ((Observation) result).getValueQuantity().getValue().intValue())
                .containsOnly(1);
    }

    @Test
    void aTakingBackThatAlwaysFailsIsLoggedAndThePatientGoesOn() {
        holdACorrection(401, request -> true);

        GATEWAY.send(update(number, "Later"));
        patiently().until(() -> {
            GATEWAY.send(update(newNumber(), "Other"));
            return FHIR.patient(number).getNameFirstRep().getFamily().equals("Later");
        });

        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
        assertThat(about(number, "Observation")).hasSize(5).allSatisfy(result -> assertThat(GATEWAY.log())
                .containsPattern("in full: check .*Observation/" + result.getIdPart()));
    }

    @Test
    void aResultThatAnotherWriterHasLabelledStays() {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        STAGE.proxy.behave(request -> writesAReport(request) ? Reply.outcome(422, "no") : server.answer(request));
        GATEWAY.send(Workload.report(number, 1, "F", "1"));
        patiently().until(() -> !FHIR.search("Observation?patient.identifier=" + number)
                .isEmpty());
        var result = about(number, "Observation").get(0);
        label(result);

        STAGE.awaitAHold(heldBefore);

        patiently()
                .until(() -> GATEWAY.log().matches("(?s).*in full: check .*Observation/" + result.getIdPart() + ".*"));
        assertThat(about(number, "Observation")).hasSize(1);
    }

    @Test
    void aNewPatientStaysAndAReplayEndsAsIfNothingHadFailed() throws IOException {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        STAGE.proxy.behave(request -> writesAReport(request) ? Reply.outcome(422, "no") : server.answer(request));
        workload.add(Workload.report(number, 2, "F", "1")).sendNext(GATEWAY);
        STAGE.awaitAHold(heldBefore);
        patiently().until(() -> about(number, "Observation").isEmpty());
        var id = FHIR.patient(number).getIdPart();

        STAGE.proxy.behave(server);
        post("/api/records/"
                + GATEWAY.journal("SELECT MAX(id) FROM record WHERE status = 'HELD'")
                        .get(0) + "/replay");
        GATEWAY.awaitDelivery();
        workload.add(update(number, "Later", BIRTH_SEX)).deliver(GATEWAY);

        assertThat(FHIR.patient(number).getIdPart()).isEqualTo(id);
        workload.assertHasTheContentOfConvert(FHIR, resource -> {});
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theOtherPatientsOfABatchAreFinishedAndNotTakenBack(boolean isMatched) {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        var others = Stream.generate(() -> newNumber()).limit(7).toList();
        GATEWAY.deliver(others.stream().map(other -> update(other, "Before")).toArray(String[]::new));
        var isFirst = new AtomicBoolean(isMatched);
        STAGE.proxy.behave(request -> {
            if (request.isTransaction() && isFirst.getAndSet(false)) {
                createAStranger();
            }
            return writesAReport(request) ? Reply.outcome(422, "no") : server.answer(request);
        });

        post("/api/delivery/pause");
        others.forEach(other -> GATEWAY.send(update(other, "After")));
        GATEWAY.send(Workload.report(number, 1, "F", "1"));
        post("/api/delivery/resume");
        STAGE.awaitAHold(heldBefore);
        GATEWAY.awaitDelivery();

        assertThat(others).map(FHIR::patient).allSatisfy(patient -> {
            assertThat(patient.getNameFirstRep().getFamily()).isEqualTo("After");
            assertThat(patient.getMeta().getVersionId()).isEqualTo("2");
            assertThat(FHIR.search("Provenance?target=Patient/" + patient.getIdPart()))
                    .hasSize(2);
        });
    }

    /** It changes two results and adds three. */
    private void holdACorrection(int status, Predicate<Request> deleteFails) {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        GATEWAY.deliver(Workload.report(number, 2, "F", "1"));
        STAGE.proxy.behave(request -> {
            if (request.body().contains("\"DELETE\"") && deleteFails.test(request)) {
                return Reply.outcome(status, "no");
            }
            return writesAReport(request) ? Reply.outcome(422, "no") : server.answer(request);
        });
        GATEWAY.send(Workload.report(number, 5, "C", "99"));
        STAGE.awaitAHold(heldBefore);
    }

    private void createAStranger() {
        var stranger = new Patient().setBirthDateElement(new DateType("1950-05-05"));
        stranger.addName().setFamily("Stranger").addGiven("Ivo");
        stranger.addIdentifier().setSystem("urn:bowerbird:mrn:TEST").setValue(number);
        FHIR.client().create().resource(stranger).execute();
    }

    private static boolean writesAReport(Request request) {
        return request.body().contains("\"batch\"") && request.body().contains("\"DiagnosticReport\"");
    }

    private static List<Resource> about(String number, String type) {
        return FHIR.search(type + "?patient=" + FHIR.patient(number).getIdPart());
    }

    private static void label(Resource resource) {
        resource.getMeta().addSecurity("http://terminology.hl7.org/CodeSystem/v3-Confidentiality", "R", null);
        FHIR.client().update().resource(resource).execute();
    }

    private static void post(String path) {
        assertThat(GATEWAY.http(GATEWAY.request(path).POST(BodyPublishers.noBody()))
                        .statusCode())
                .isLessThan(300);
    }
}
