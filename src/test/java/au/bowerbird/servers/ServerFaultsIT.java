package au.bowerbird.servers;

import static au.bowerbird.harness.Adt.merge;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.servers.Quirk.CHOOSES_EVERY_ID;
import static au.bowerbird.servers.Quirk.HAS_NO_TRANSACTIONS;
import static au.bowerbird.servers.Quirk.IGNORES_LETTER_CASE;
import static au.bowerbird.servers.Quirk.INDEXES_LATE;
import static au.bowerbird.servers.Quirk.INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE;
import static au.bowerbird.servers.Quirk.KNOWS_ONLY_CURRENT_PROFILES;
import static au.bowerbird.servers.Quirk.MATCHES_NO_ESCAPE;
import static au.bowerbird.servers.Quirk.TAKES_8_WITH_A_CONDITION;
import static au.bowerbird.servers.Quirk.TAKES_NO_CYCLE;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Servers that differ, and fail as well. */
class ServerFaultsIT {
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

    static Stream<List<Quirk>> servers() {
        return Stream.of(
                List.of(TAKES_8_WITH_A_CONDITION, TAKES_NO_CYCLE),
                List.of(HAS_NO_TRANSACTIONS),
                List.of(INDEXES_LATE),
                List.of(CHOOSES_EVERY_ID, INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE));
    }

    @ParameterizedTest
    @MethodSource("servers")
    void everyBundleMayFailAndThenLoseItsAnswer(List<Quirk> quirks) throws IOException {
        var server = STAGE.act(quirks);
        if (quirks.contains(CHOOSES_EVERY_ID)) {
            announceNoClientIds();
        }
        var taken = new AtomicInteger();
        STAGE.proxy.behave(request -> {
            if (request.isTransaction() && taken.compareAndSet(1, 0)) {
                return Reply.outcome(503, "restarting");
            }
            var reply = server.answer(request);
            return request.isTransaction() && reply.status() == 200 && taken.compareAndSet(0, 1) ? Reply.NONE : reply;
        });

        workload.merges(12);
        while (workload.sendNext(GATEWAY)) {
            patiently().until(() -> hurry() && GATEWAY.count("pending") == 0);
        }

        assertEndsWell();
    }

    @Test
    void aLostAnswerForManyPatientsDoublesNoProvenanceThatTheServerNamed() throws IOException {
        var server = STAGE.act(List.of(CHOOSES_EVERY_ID, INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE));
        announceNoClientIds();
        var isFirst = new AtomicBoolean(true);
        STAGE.proxy.behave(request -> {
            var reply = server.answer(request);
            return request.isTransaction() && isFirst.getAndSet(false) ? Reply.NONE : reply;
        });

        workload.rows(12).deliver(GATEWAY);

        assertEndsWell();
    }

    @Test
    void aKillBetweenPartsLosesNothingAndTheLimitIsRemembered() throws IOException {
        var server = STAGE.act(List.of(TAKES_8_WITH_A_CONDITION));
        workload.add(Workload.report(workload.number("first"), 9, "F", "1")).deliver(GATEWAY);
        var sent = new CopyOnWriteArrayList<List<String>>();
        STAGE.proxy.behave(request -> {
            var reply = server.answer(request);
            if (request.isTransaction()
                    && sent.add(Wire.entriesOf(request).stream()
                            .map(entry -> entry.at("/resource/resourceType").asText())
                            .toList())
                    && sent.size() == 3) {
                GATEWAY.kill();
            }
            return reply;
        });

        workload.add(Workload.report(number, 60, "F", "7.50")).sendNext(GATEWAY);
        patiently().until(() -> sent.size() == 3);
        GATEWAY.kill();
        GATEWAY.start().awaitDelivery();

        assertEndsWell();
        assertThat(sent).allMatch(types -> types.size() <= 8);
        assertThat(sent.stream().flatMap(List::stream))
                .hasSize(63)
                .startsWith("Patient")
                .endsWith("Observation", "DiagnosticReport", "Provenance");
    }

    @Test
    void afterAFailureTheServerIsNotAskedAboutPartsThatWereNeverSent() throws IOException {
        var server = STAGE.act(List.of(TAKES_8_WITH_A_CONDITION));
        GATEWAY.deliver(Workload.report(newNumber(), 9, "F", "1"));
        var bundles = new AtomicInteger();
        var paths = new CopyOnWriteArrayList<String>();
        STAGE.proxy.behave(
                request -> paths.add(request.path()) && request.isTransaction() && bundles.incrementAndGet() == 2
                        ? Reply.outcome(503, "restarting")
                        : server.answer(request));

        workload.add(Workload.report(number, 30, "F", "1")).deliver(GATEWAY);

        assertThat(paths).noneMatch(path -> path.contains("Provenance"));
        assertEndsWell();
    }

    @Test
    void aMergeInPartsIsFinishedThoughAnotherWriterEditsAPatientMeanwhile() throws IOException {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        var loser = workload.number("lost");
        GATEWAY.deliver(update(number, "Kept"), Workload.report(loser, 3, "F", "1"));
        var edited = new AtomicBoolean();
        STAGE.proxy.behave(request -> {
            if (request.body().contains("replaced-by") && !edited.getAndSet(true)) {
                var theirs = FHIR.patient(loser);
                theirs.addExtension("https://example.org/mark", new StringType("theirs"));
                FHIR.client().update().resource(theirs).execute();
            }
            return server.answer(request);
        });

        GATEWAY.deliver(merge(number, "Kept", loser));

        assertThat(FHIR.patient(number).getLink()).hasSize(1);
        assertThat(FHIR.patient(loser).getActive()).isFalse();
        assertThat(FHIR.patient(loser).hasExtension("https://example.org/mark")).isTrue();
        assertThat(FHIR.search("Observation?patient=" + FHIR.patient(number).getIdPart()))
                .hasSize(3);
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @Test
    void aMergeIsMadeAfreshWhenATransactionTurnsOutToBeABatchAndOneMoveConflicts() throws IOException {
        STAGE.act(List.of());
        var loser = workload.number("lost");
        workload.add(update(number, "Kept"))
                .add(Workload.report(loser, 2, "F", "1"))
                .deliver(GATEWAY);
        var asABatch = new EntryByEntry(STAGE.proxy::forward, 0);
        var edited = new AtomicBoolean();
        STAGE.proxy.behave(request -> {
            if (request.isTransaction() && !edited.getAndSet(true)) {
                var result = FHIR.search(
                                "Observation?patient=" + FHIR.patient(loser).getIdPart())
                        .get(0);
                result.getMeta().addTag("https://example.org/mark", "theirs", null);
                FHIR.client().update().resource(result).execute();
            }
            return asABatch.answer(request);
        });

        workload.add(merge(number, "Kept", loser)).deliver(GATEWAY);

        assertEndsWell();
    }

    @Test
    void aRecordThatIsMergedAfreshKeepsItsWarning() {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        var visit = "PV1|1|I|W%d" + "|".repeat(16) + "V1";
        GATEWAY.deliver(update(number, "Unknown", visit.formatted(1)));
        var edited = new AtomicBoolean();
        STAGE.proxy.behave(request -> {
            if (request.body().contains("\"Encounter\"") && !edited.getAndSet(true)) {
                var theirs = FHIR.search(
                                "Encounter?patient=" + FHIR.patient(number).getIdPart())
                        .get(0);
                FHIR.client().update().resource(theirs.setLanguage("en")).execute();
            }
            return server.answer(request);
        });

        GATEWAY.deliver(update(number, "Named", visit.formatted(2))
                .replace("Sam^", "Jo^")
                .replace("19800102", "19650505"));

        assertThat(GATEWAY.journal("SELECT cause FROM finding WHERE record_id = (SELECT MAX(id) FROM record)"))
                .anyMatch(cause -> cause.contains("name and birth date both differ"));
    }

    @ParameterizedTest
    @CsvSource({"1, 408", "2, 0", "3, 0"})
    void theCopiesOfASlowPartAreDeleted(int part, int status) throws Exception {
        var server = STAGE.act(status == 408 ? List.of() : List.of(TAKES_8_WITH_A_CONDITION));
        GATEWAY.deliver(Workload.report(newNumber(), 9, "F", "1"));
        var slow = new AtomicReference<Request>();
        var parts = new AtomicInteger();
        STAGE.proxy.behave(request -> {
            if (request.isTransaction() && parts.incrementAndGet() == part) {
                slow.set(request);
                return status == 0 ? Reply.NONE : Reply.outcome(status, "too slow");
            }
            return server.answer(request);
        });
        workload.add(Workload.report(number, status == 408 ? 34 : 20, "F", "1")).deliver(GATEWAY);
        var results = "Observation?patient.identifier=" + number;
        int written = FHIR.search(results).size();

        var late = slow.get().with(slow.get().body().replaceAll(",\"ifNoneExist\":\"[^\"]*\"", ""));
        var landed = new AtomicReference<Reply>();
        STAGE.proxy.behave(request -> {
            // In the middle of a look for its copies.
            if (request.path().contains(part == 1 ? "/Patient/_search" : "/Observation/_search")
                    && request.body().contains(part == 1 ? number : "")
                    && slow.getAndSet(null) != null) {
                landed.set(STAGE.proxy.forward(late));
            }
            return server.answer(request);
        });
        patiently().until(() -> landed.get() != null);
        assertThat(landed.get().body()).containsPattern("201 Created\",\\s*\"location\":\\s*\"Observation");

        patiently()
                .until(() -> FHIR.search(results).size() == written
                        && FHIR.patients(number).size() == 1);
        assertEndsWell();
    }

    @Test
    void aRecordsOwnFaultThatNamesAProfileIsHeld() {
        STAGE.act(List.of());
        GATEWAY.deliver(update(newNumber(), "First"));
        STAGE.proxy.inject(
                Integer.MAX_VALUE,
                request -> request.isTransaction() && request.body().contains(number),
                request -> Reply.outcome(
                        422,
                        "Unknown code, by profile http://hl7.org.au/fhir/core/StructureDefinition/au-core-patient"));

        GATEWAY.send(update(number, "Faulty"));
        STAGE.awaitAHold(heldBefore);

        assertThat(trouble()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"405, Down for maintenance", "400, Request size limit exceeded"})
    void oneRefusalTeachesNothing(int status, String words) {
        STAGE.act(List.of());
        STAGE.proxy.inject(1, Request::isTransaction, request -> Reply.outcome(status, words));

        GATEWAY.deliver(update(number, "Once", BIRTH_SEX));

        assertThat(GATEWAY.status().path("adaptations")).isEmpty();
    }

    @Test
    void aNumberThatTheServerTakesForAnothersIsHeld() {
        STAGE.act(List.of(IGNORES_LETTER_CASE));
        GATEWAY.deliver(update(number, "Lower"));

        GATEWAY.deliver(update(number.toUpperCase(Locale.ROOT), "Upper", BIRTH_SEX));

        assertThat(FHIR.search("Observation?patient=" + FHIR.patient(number).getIdPart()))
                .isEmpty();
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCreateThatTheServerCannotMatchIsMadeOnceThoughEveryAnswerIsLost(boolean takesOurIds) {
        var server = STAGE.act(takesOurIds ? List.of(MATCHES_NO_ESCAPE) : List.of(CHOOSES_EVERY_ID, MATCHES_NO_ESCAPE));
        if (!takesOurIds) {
            announceNoClientIds();
        }
        STAGE.proxy.behave(request -> {
            var reply = server.answer(request);
            return request.isTransaction() ? Reply.NONE : reply;
        });

        GATEWAY.deliver(update(number + ",1", "Comma"));

        assertThat(FHIR.patients(number + ",1")).hasSize(1);
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @Test
    void aCreateThatMatchesSomeoneWithoutItsNumberIsTriedOnce() {
        STAGE.act(List.of());
        var other = newNumber();
        GATEWAY.deliver(update(other, "Other"));
        var reference = "Patient/" + FHIR.patient(other).getIdPart();
        var tries = STAGE.proxy.inject(
                Integer.MAX_VALUE,
                request -> request.body().contains("\"ifNoneExist\""),
                request -> Reply.fhir(
                        200,
                        """
                {"resourceType":"Bundle","type":"transaction-response","entry":[{"response":{"status":"200 OK","location":"%s"}},
                {"response":{"status":"500"}}]}
                """
                                .formatted(reference)));

        GATEWAY.deliver(update(number, "Ours"));

        assertThat(tries).hasValue(1);
        assertThat(GATEWAY.journal("SELECT cause FROM record WHERE reason = 'UNMATCHABLE'"))
                .anyMatch(cause -> cause.contains(reference));
    }

    @Test
    void aRefusalThatExplainsNothingSendsUsToTheCapabilityStatement() {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        GATEWAY.stop(); // it asks once an hour
        GATEWAY.start();
        STAGE.proxy.behave(request -> {
            if (request.path().endsWith("/metadata")) {
                return Reply.fhir(
                        200,
                        "{\"resourceType\":\"CapabilityStatement\",\"rest\":[{\"interaction\":[{\"code\":\"batch\"}]}]}");
            }
            return request.body().contains("\"transaction\"") ? Reply.outcome(400, "no") : server.answer(request);
        });

        GATEWAY.deliver(update(number, "Batched", BIRTH_SEX));

        assertThat(FHIR.patients(number)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theCopiesOfASlowTryThatLandsAfterItsRetryAreDeleted(boolean takesOurIds) throws Exception {
        STAGE.act(List.of());
        if (!takesOurIds) {
            announceNoClientIds();
        }
        var slow = new AtomicReference<Request>();
        STAGE.proxy.inject(1, Request::isTransaction, request -> {
            slow.set(request);
            return Reply.NONE;
        });
        workload.add(update(number, "Raced", BIRTH_SEX)).deliver(GATEWAY);

        // It had found no match before the retry committed.
        var late = slow.get().with(slow.get().body().replaceAll(",\"ifNoneExist\":\"[^\"]*\"", ""));
        assertThat(STAGE.proxy.forward(late).body()).containsPattern("201 Created\",\\s*\"location\":\\s*\"Patient");

        patiently().until(() -> FHIR.patients(number).size() == 1);
        assertEndsWell();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSlowTryWhoseCreatesMatchItsRetrysLeavesNoSecondProvenance(boolean landsFirst) throws IOException {
        var server = STAGE.act(List.of());
        announceNoClientIds();
        var slow = new AtomicReference<Request>();
        var tries = new AtomicInteger();
        STAGE.proxy.behave(request -> {
            if (!request.isTransaction() || tries.incrementAndGet() > 2) {
                return server.answer(request);
            } else if (slow.compareAndSet(null, request)) {
                return Reply.NONE;
            }
            if (landsFirst) {
                server.answer(slow.get());
            }
            var reply = server.answer(request);
            if (!landsFirst) {
                server.answer(slow.get());
            }
            return reply;
        });

        workload.add(update(number, "Raced", BIRTH_SEX)).deliver(GATEWAY);

        var provenances = "Provenance?target=Patient/" + FHIR.patient(number).getIdPart();
        patiently().until(() -> FHIR.search(provenances).size() == 1);
        assertThat(tries).hasValue(3);
        assertEndsWell();
    }

    @Test
    void aProvenanceThatALaggingSearchHidIsNotLeftDoubled() throws IOException {
        var server = STAGE.act(List.of(HAS_NO_TRANSACTIONS));
        GATEWAY.deliver(update(newNumber(), "First"));
        announceNoClientIds();
        var lagging = Quirk.all(List.of(INDEXES_LATE), server);
        var posted = new AtomicInteger();
        STAGE.proxy.behave(request -> {
            var reply = (posted.get() < 2 ? lagging : server).answer(request);
            return request.body().contains("\"Provenance\"") && posted.incrementAndGet() == 1 ? Reply.NONE : reply;
        });

        workload.add(update(number, "Hidden", BIRTH_SEX)).deliver(GATEWAY);

        assertThat(posted).hasValue(2);
        var provenances = "Provenance?target=Patient/" + FHIR.patient(number).getIdPart();
        patiently().until(() -> FHIR.search(provenances).size() == 1);
        assertEndsWell();
    }

    @Test
    void aSlowTrysCopyThatSomeoneHasLabelledStays() throws Exception {
        STAGE.act(List.of());
        var slow = new AtomicReference<Request>();
        STAGE.proxy.inject(1, Request::isTransaction, request -> {
            slow.set(request);
            return Reply.NONE;
        });
        GATEWAY.deliver(update(number, "Raced", BIRTH_SEX));

        STAGE.proxy.forward(slow.get()
                .with(slow.get()
                        .body()
                        .replaceAll(",\"ifNoneExist\":\"[^\"]*\"", "")
                        .replaceFirst("\"meta\":\\{", "$0\"security\":[{\"code\":\"R\"}],")));

        patiently()
                .until(() ->
                        FHIR.search("Observation?patient.identifier=" + number).size() == 1);
        assertThat(FHIR.patients(number)).hasSize(2);
    }

    @Test
    void theCopiesOfASecondSlowTryAreDeletedToo() throws Exception {
        var server = STAGE.act(List.of());
        var slow = new CopyOnWriteArrayList<Request>();
        STAGE.proxy.behave(request -> {
            if (!request.isTransaction() || slow.size() == 2) {
                return server.answer(request);
            } else if (slow.add(request) && slow.size() == 2) {
                server.answer(slow.get(0));
            }
            return Reply.outcome(504, "too slow");
        });
        workload.add(update(number, "Raced", BIRTH_SEX)).deliver(GATEWAY);

        var late = slow.get(1).with(slow.get(1).body().replaceAll(",\"ifNoneExist\":\"[^\"]*\"", ""));
        assertThat(STAGE.proxy.forward(late).body()).containsPattern("201 Created\",\\s*\"location\":\\s*\"Patient");

        patiently().until(() -> FHIR.patients(number).size() == 1);
        assertEndsWell();
    }

    @Test
    void anUnknownProfileIsOneProblemAndHoldsNothing() throws IOException {
        STAGE.act(List.of(KNOWS_ONLY_CURRENT_PROFILES));

        waitBesideOtherWrites(3);

        assertThat(trouble()).contains("HTTP 422", Wire.WITHDRAWN_PROFILE, "bowerbird.fhir.profiles");
        assertAllArriveOnceMended();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMissingPermissionIsOneProblemAndHoldsNothing(boolean toWrite) throws IOException {
        var server = STAGE.act(List.of());
        STAGE.proxy.behave(request -> (toWrite
                        ? request.body().contains("\"Encounter\"")
                        : request.path().contains("/Encounter"))
                ? Reply.outcome(403, "Forbidden")
                : server.answer(request));

        waitBesideOtherWrites(3);

        assertThat(trouble())
                .contains("HTTP 403", (toWrite ? "create" : "search") + " Encounter", "bowerbird.fhir.oauth.scope")
                .doesNotContain("Patient");
        assertAllArriveOnceMended();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 405, 413, 414})
    void aFaultOfOnePatientTeachesNothingOfTheServer(int status) {
        var server = STAGE.act(List.of());
        var other = newNumber();
        GATEWAY.deliver(update(newNumber(), "First"));
        STAGE.proxy.behave(request -> request.body().contains(request.isTransaction() ? number : other)
                ? Reply.outcome(status, "no")
                : server.answer(request));

        GATEWAY.send(update(number, "Faulty", BIRTH_SEX), merge(other, "Faulty", newNumber()));
        patiently()
                .until(() ->
                        GATEWAY.journal("SELECT 1 FROM waiting WHERE alone > 1").size() == 2);

        assertThat(GATEWAY.status().path("adaptations")).isEmpty();
    }

    /** Until they have failed often enough to be held, were the fault their own. */
    private void waitBesideOtherWrites(int records) {
        for (int i = 0; i < records; i++) {
            GATEWAY.send(update(number + i, "Waiting", BIRTH_SEX, "PV1|1|I" + "|".repeat(17) + "V1"));
        }
        patiently().until(() -> {
            var other = newNumber();
            GATEWAY.send(update(other, "Other"));
            patiently().until(() -> !FHIR.patients(other).isEmpty());
            hurry();
            return GATEWAY.count("held") > heldBefore
                    || GATEWAY.journal("SELECT 1 FROM waiting WHERE alone > 14").size() == records;
        });
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    private void assertAllArriveOnceMended() {
        STAGE.proxy.heal();
        GATEWAY.awaitDelivery();
        assertThat(FHIR.patients(number + 0)).hasSize(1);
        patiently().until(() -> trouble().isEmpty());
    }

    /** As HAPI does. This service has seen the server take its ids, so a bare 404 would not tell it. */
    private static void announceNoClientIds() {
        STAGE.proxy.inject(
                2,
                request -> request.body().contains("\"Provenance/"),
                request -> Reply.outcome(404, "clients may not assign IDs"));
        GATEWAY.deliver(update(newNumber(), "First"));
        assertThat(GATEWAY.status().path("adaptations").toString()).contains("chooses each Provenance");
    }

    private void assertEndsWell() throws IOException {
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
        workload.assertEndsAsInConvert(FHIR, resource -> {});
    }

    /** Ends each record's rest. */
    private static boolean hurry() {
        return GATEWAY.http(GATEWAY.request("/api/delivery/resume").POST(BodyPublishers.noBody()))
                        .statusCode()
                < 300;
    }

    private static String trouble() {
        return GATEWAY.status().at("/delivery/trouble/cause").asText();
    }
}
