package au.bowerbird.delivery;

import static au.bowerbird.harness.Adt.merge;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.harness.SharedGateway.FHIR;
import static au.bowerbird.harness.SharedGateway.GATEWAY;
import static au.bowerbird.harness.SharedGateway.PROXY;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import au.bowerbird.merge.PatientFact;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One test for each row of the table of failures in docs/guarantees.md. */
class DeliveryFaultsIT {
    private static final int ALWAYS = Integer.MAX_VALUE;

    private final String number = newNumber();
    private final long heldBefore = GATEWAY.count("held");

    @AfterEach
    void heal() {
        PROXY.heal();
        GATEWAY.awaitDelivery();
        assertThat(GATEWAY.log()).doesNotContain(number);
    }

    static Stream<Reply> passingFailures() {
        return Stream.of(
                Reply.NONE,
                Reply.outcome(500, "database down"),
                Reply.outcome(503, "starting"),
                Reply.outcome(401, "bad token"),
                Reply.outcome(403, "no scope"),
                Reply.outcome(404, "no such tenant"),
                Reply.outcome(409, "version conflict"),
                Reply.outcome(412, "version conflict"),
                Reply.html(200),
                Reply.html(302),
                Reply.html(400),
                Reply.html(502),
                Reply.fhir(200, "{\"resourceType\":\"Bundle\",\"ent"));
    }

    @ParameterizedTest
    @MethodSource("passingFailures")
    void aFailureThatPassesHoldsNothing(Reply failure) {
        var transactions = PROXY.inject(2, Request::isTransaction, request -> failure);

        GATEWAY.deliver(update(number, "First"), update(number, "Second"));

        assertThat(transactions).hasValueGreaterThan(2);
        assertThat(family(number)).isEqualTo("Second");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 404, 500})
    void aFailedSearchIsNeverTakenForNoMatch(int status) {
        GATEWAY.deliver(update(number, "First"));
        PROXY.inject(2, request -> request.body().contains(number), request -> Reply.outcome(status, "no"));

        GATEWAY.deliver(update(number, "Second"));

        assertThat(family(number)).isEqualTo("Second");
    }

    @Test
    void anOutageShowsInTheStatusWhileIntakeGoesOn() {
        PROXY.refuseConnections();

        assertThat(GATEWAY.send(update(number, "Waiting")).get(0)).contains("MSA|AA");
        patiently().until(() -> trouble().contains("cannot connect"));
        assertThat(GATEWAY.http(GATEWAY.request("/q/health/ready")).statusCode())
                .isEqualTo(200);

        PROXY.heal();
        GATEWAY.awaitDelivery();
        assertThat(family(number)).isEqualTo("Waiting");
        patiently().until(() -> trouble().isEmpty());
    }

    @Test
    void retryAfterIsObeyed() {
        var times = new CopyOnWriteArrayList<Long>();
        Predicate<Request> timed = request -> request.body().contains(number) && times.add(System.nanoTime());
        PROXY.inject(1, timed, request -> Reply.throttled(2));

        GATEWAY.deliver(update(number, "Throttled"));

        assertThat((times.get(1) - times.get(0)) / 1e9).isGreaterThan(1.99);
    }

    @Test
    void aRecordThatIsAlwaysThrottledStopsNoOtherAndIsNeverHeld() {
        PROXY.inject(ALWAYS, request -> request.body().contains(number), request -> Reply.throttled(0));
        GATEWAY.send(update(number, "Costly"));

        patiently().until(() -> {
            var other = newNumber();
            GATEWAY.send(update(other, "Cheap"));
            patiently().until(() -> !FHIR.patients(other).isEmpty());
            return !GATEWAY.journal("SELECT cause FROM waiting WHERE alone > 3").isEmpty();
        });

        assertThat(GATEWAY.journal("SELECT cause FROM waiting WHERE strikes = 0"))
                .containsExactly("the FHIR server answered HTTP 429");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @Test
    void aServerThatNeverAnswersIsTriedAgain() {
        PROXY.inject(1, Request::isTransaction, request -> {
            patiently().until(() -> GATEWAY.journal("SELECT cause FROM waiting")
                    .toString()
                    .contains("in time"));
            return PROXY.forward(request); // and it commits late
        });

        GATEWAY.deliver(update(number, "Slow"));

        assertThat(FHIR.search(
                        Provenance.class,
                        "target=Patient/" + FHIR.patient(number).getIdPart()))
                .hasSize(1);
    }

    @Test
    void recordsWhoseAnswerWasLostAreNotAppliedAgain() {
        var loser = newNumber();
        GATEWAY.deliver(update(number, "Survivor"), update(loser, "Loser"));

        // Applied a second time, the loser's new name would land on the survivor.
        queue(update(loser, "Renamed"), merge(number, "Survivor", loser), update(newNumber(), "New"));
        var transactions = PROXY.inject(1, Request::isTransaction, request -> {
            PROXY.forward(request);
            return Reply.NONE;
        });
        release();

        assertThat(transactions).hasValue(1);
        assertThat(family(number)).isEqualTo("Survivor");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 413, 422})
    void onlyTheRecordThatTheServerRefusesIsHeldWithItsAnswer(int status) {
        var others = Stream.generate(() -> newNumber()).limit(3).toList();
        queue(
                update(others.get(0), "Fine"),
                update(number, "Guilty"),
                update(others.get(1), "Fine"),
                update(others.get(2), "Fine"));
        PROXY.inject(ALWAYS, writing(number), request -> Reply.outcome(status, "we dislike " + number));
        release();

        assertThat(others).map(DeliveryFaultsIT::family).containsOnly("Fine");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
        assertThat(GATEWAY.journal("SELECT cause FROM record WHERE status = 'HELD' ORDER BY id DESC LIMIT 1"))
                .containsExactly("the FHIR server answered HTTP " + status + ": we dislike " + number);
    }

    static Stream<Arguments> everyStatusOnASearchAndOnAWrite() {
        return Stream.of(400, 401, 403, 404, 408, 409, 412, 413, 422, 500)
                .flatMap(status -> Stream.of(Arguments.of(status, true), Arguments.of(status, false)));
    }

    @ParameterizedTest
    @MethodSource("everyStatusOnASearchAndOnAWrite")
    void aFaultOfSomePatientsStopsNobodyBehindThem(int status, boolean onWrite) {
        var marked = newNumber();
        PROXY.inject(
                ALWAYS,
                request -> request.isTransaction() == onWrite && request.body().contains(marked),
                request -> Reply.outcome(status, "no"));

        queue(Stream.concat(IntStream.range(0, 6).mapToObj(n -> marked + n), Stream.of(number))
                .map(each -> update(each, "Behind"))
                .toArray(String[]::new));
        post("/api/delivery/resume");

        patiently().until(() -> !FHIR.patients(number).isEmpty());
        assertThat(FHIR.patients(marked + 0)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 403, 412, 413, 422})
    void aFaultOfEveryWriteHoldsNothingAndShowsAsTrouble(int status) {
        PROXY.inject(ALWAYS, Request::isTransaction, request -> Reply.outcome(status, "no"));

        GATEWAY.send(update(number, "Refused"), update(newNumber(), "Refused"), update(newNumber(), "Refused"));

        patiently()
                .until(() -> GATEWAY.journal("SELECT tries FROM waiting WHERE tries > 2")
                                .size()
                        == 3);
        assertThat(trouble()).contains("HTTP " + status);
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @Test
    void aRecordThatKeepsFailingSaysWhyAndAnOperatorCanHoldIt() {
        PROXY.inject(ALWAYS, writing("Poison"), request -> Reply.outcome(404, "no such <type>"));
        GATEWAY.send(update(number, "Poison"));
        var id = patiently()
                .until(() -> GATEWAY.journal("SELECT record_id FROM waiting"), ids -> !ids.isEmpty())
                .get(0);
        GATEWAY.send(update(number, "Later"));

        assertThat(GATEWAY.http(GATEWAY.request("/records/" + id)).body())
                .contains("HTTP 404: no such &lt;type&gt;", "Next try", "/hold")
                .doesNotContain("FHIR_URL");
        assertThat(GATEWAY.http(GATEWAY.request("/api/records/" + (Long.parseLong(id) + 1)))
                        .body())
                .contains("\"behind\":" + id);
        assertThat(trouble()).isEmpty();
        patiently().until(() -> post("/api/records/" + id + "/hold") == 200);

        GATEWAY.awaitDelivery();
        assertThat(family(number)).isEqualTo("Later");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
    }

    @Test
    void aLiveMessagePassesFilesThatOccupyEveryWorker() throws Exception {
        var stuck = new AtomicInteger();
        var passed = new CountDownLatch(1);
        PROXY.inject(ALWAYS, writing("Filed"), request -> {
            stuck.incrementAndGet();
            passed.await();
            return PROXY.forward(request);
        });
        try {
            for (int files = 1; files <= 5; files++) {
                GATEWAY.http(GATEWAY.request("/api/files?name=" + files + ".hl7")
                        .POST(BodyPublishers.ofString(update(newNumber(), "Filed"))));
                int workers = Math.min(files, 4);
                patiently().until(() -> stuck.get() >= workers);
            }
            GATEWAY.send(update(number, "Live"));
            patiently().until(() -> !FHIR.patients(number).isEmpty());

            assertThat(GATEWAY.count("pending")).isGreaterThanOrEqualTo(5);
        } finally {
            passed.countDown();
        }
    }

    @Test
    void aRecordThatCrashesTheServerWaitsWithItsPatientWhileOthersGoOn() {
        var other = newNumber();
        PROXY.inject(ALWAYS, writing("Poison"), request -> Reply.outcome(500, "NullPointerException"));

        GATEWAY.send(update(number, "Poison"), update(other, "Fine"));
        patiently().until(() -> !FHIR.patients(other).isEmpty());
        GATEWAY.send(update(number, "Later"), update(other, "StillFine"));
        patiently().until(() -> family(other).equals("StillFine"));

        assertThat(FHIR.patients(number)).isEmpty();
        PROXY.heal();
        GATEWAY.awaitDelivery();
        assertThat(family(number)).isEqualTo("Later");
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore);
    }

    @Test
    void anUpdateByAnotherWriterBetweenOurReadAndWriteIsKept() {
        GATEWAY.deliver(update(number, "First"));
        PROXY.inject(1, Request::isTransaction, request -> {
            FHIR.client().update().resource(marked(FHIR.patient(number))).execute();
            return PROXY.forward(request);
        });

        GATEWAY.deliver(update(number, "Second"));

        assertMergedWithTheirs("Second");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPatientCreatedByAnotherWriterBetweenOurReadAndWriteIsMergedInto(boolean answered) {
        PROXY.inject(1, Request::isTransaction, request -> {
            var theirs = marked(new Patient());
            theirs.addIdentifier().setSystem("urn:bowerbird:mrn:TEST").setValue(number);
            FHIR.client().create().resource(theirs).execute();
            var reply = PROXY.forward(request);
            return answered ? reply : Reply.NONE;
        });

        GATEWAY.deliver(update(number, "Ours"));

        assertMergedWithTheirs("Ours");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCreateThatMatchesSomeoneElseLeavesNothingOnThem(boolean answered) {
        var bystander = newNumber();
        var loser = newNumber();
        GATEWAY.deliver(update(loser, "Loser", visit(loser)));
        queue(merge(number, "Ours", loser), update(bystander, "Fine", visit(bystander)));
        strangerAppears(answered);

        release();

        assertThat(family(number)).isEqualTo("Stranger");
        assertThat(FHIR.search("Patient?_revinclude=*&identifier=" + number)).hasSize(1);
        assertThat(FHIR.patient(loser).getActive()).isTrue();
        for (var other : List.of(loser, bystander)) {
            assertThat(FHIR.search("Encounter?patient=" + FHIR.patient(other).getIdPart()))
                    .hasSize(1);
        }
        assertThat(GATEWAY.count("held")).isEqualTo(heldBefore + 1);
    }

    /** So that each test's first write is its own, and not that of the sender's Organization. */
    @BeforeAll
    static void introduceTheSender() {
        GATEWAY.deliver(update(newNumber(), "First", visit("1")));
    }

    @Test
    void whatCannotBeTakenBackFromSomeoneElseIsHeldAndSaysSo() {
        queue(update(number, "Ours", visit(number)));
        PROXY.behave(request -> {
            if (request.body().contains("\"DELETE\"")) {
                return Reply.outcome(403, "no deleting");
            } else if (request.isTransaction()) {
                createStranger();
            }
            return PROXY.forward(request);
        });

        release();

        assertThat(GATEWAY.journal("SELECT cause FROM record WHERE reason = 'MISFILED'"))
                .anyMatch(cause ->
                        cause.contains("Patient/" + FHIR.patient(number).getIdPart()));
    }

    @Test
    void aLostAnswerKeepsItsClaimsThoughAnotherWriterHasEditedThePatientSince() {
        Function<String, String> pronouns = answer -> "OBX|1|ST|90778-2^^LN||" + answer + "||||||F";
        GATEWAY.deliver(update(number, "First"));
        queue(
                update(number, "First", pronouns.apply("she/her")),
                update(number, "First", pronouns.apply("they/them")).replace("TESTPAS", "PORTAL"));
        PROXY.inject(1, Request::isTransaction, request -> {
            PROXY.forward(request);
            FHIR.client().update().resource(marked(FHIR.patient(number))).execute();
            return Reply.NONE;
        });
        release();

        GATEWAY.deliver(update(number, "First", pronouns.apply("he/him")).replace("TESTPAS", "CLINIC"));

        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("he");
        assertMergedWithTheirs("First");
    }

    @Test
    void everyPageOfASearchIsReadAndOnlyFromOurServer() {
        var numbers = List.of(number, newNumber(), newNumber());
        GATEWAY.deliver(numbers.stream().map(each -> update(each, "First")).toArray(String[]::new));
        queue(numbers.stream().map(each -> update(each, "Second")).toArray(String[]::new));
        var paths = new CopyOnWriteArrayList<String>();
        PROXY.behave(request -> {
            paths.add(request.path());
            return PROXY.inPages(request, 1); // its links name the server itself, and not the proxy
        });
        release();

        assertThat(numbers).map(DeliveryFaultsIT::family).containsOnly("Second");
        assertThat(paths).anyMatch(path -> path.contains("_getpages"));
    }

    /** Gathers records into one batch. */
    private static void queue(String... messages) {
        post("/api/delivery/pause");
        GATEWAY.send(messages);
    }

    private static int post(String path) {
        return GATEWAY.http(GATEWAY.request(path).POST(BodyPublishers.noBody())).statusCode();
    }

    private static void release() {
        post("/api/delivery/resume");
        GATEWAY.awaitDelivery();
    }

    private void strangerAppears(boolean answered) {
        PROXY.inject(1, Request::isTransaction, request -> {
            createStranger();
            var reply = PROXY.forward(request);
            return answered ? reply : Reply.NONE;
        });
    }

    private void createStranger() {
        var stranger = new Patient().setBirthDateElement(new DateType("1950-05-05"));
        stranger.addName().setFamily("Stranger").addGiven("Ivo");
        stranger.addIdentifier().setSystem("urn:bowerbird:mrn:TEST").setValue(number);
        FHIR.client().create().resource(stranger).execute();
    }

    private static String visit(String number) {
        return "PV1|1|I" + "|".repeat(17) + number;
    }

    private static Predicate<Request> writing(String text) {
        return request -> request.isTransaction() && request.body().contains(text);
    }

    private static Patient marked(Patient patient) {
        patient.addExtension("https://example.org/mark", new StringType("theirs"));
        return patient;
    }

    private void assertMergedWithTheirs(String family) {
        assertThat(family(number)).isEqualTo(family);
        assertThat(FHIR.patient(number).getExtensionString("https://example.org/mark"))
                .isEqualTo("theirs");
    }

    private static String trouble() {
        return GATEWAY.status().at("/delivery/trouble/cause").asText();
    }

    private static String family(String number) {
        return FHIR.patient(number).getNameFirstRep().getFamily();
    }
}
