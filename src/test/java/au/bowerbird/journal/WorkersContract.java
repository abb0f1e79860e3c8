package au.bowerbird.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Key;
import au.bowerbird.journal.queue.AttemptShare;
import au.bowerbird.journal.queue.BatchLimit;
import au.bowerbird.journal.queue.FailedTry;
import au.bowerbird.journal.queue.Locations.Location;
import au.bowerbird.journal.queue.QueueLine;
import au.bowerbird.journal.queue.Wait;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the journal promises to several workers, on whichever database. */
abstract class WorkersContract extends JournalContract {
    @Test
    void whatOneWorkerHasReservedNoOtherCanUntilItIsClosed() {
        assertReservationsExclude(journal);
    }

    /** @param node where the second worker is */
    void assertReservationsExclude(Journal node) {
        add(Lane.LIVE, "A");
        add(Lane.LIVE, "B");
        try (var one = turn();
                var other = node.queue().takeTurn().orElseThrow()) {
            assertThat(take(one, QueueLine.LIVE, 1)).hasSize(1);
            assertThat(take(other, QueueLine.LIVE, 1)).hasSize(1);

            try (var unused = one.reserve(Set.of("doctor|2"), Duration.ZERO).orElseThrow()) {
                assertThat(other.reserve(Set.of("doctor|1", "DOCTOR|2"), Duration.ZERO))
                        .isEmpty();
                other.reserve(Set.of("doctor|3"), Duration.ZERO).orElseThrow().close();
            }

            one.reserve(Set.of("doctor|1"), Duration.ZERO).orElseThrow().close();
            other.reserve(Set.of("doctor|2"), Duration.ZERO).orElseThrow().close();
            assertThat(next(10)).as("both turns keep their records").isEmpty();
        }
    }

    private Instant time = START;

    @Test
    void eachTurnHasWholeGroupsToItself() {
        long first = add(Lane.LIVE, "A");
        long merge = add(Lane.LIVE, "A", "B");
        add(Lane.LIVE, "B");
        long other = add(Lane.LIVE, "C");

        try (var one = turn();
                var two = turn()) {
            assertThat(take(one, QueueLine.LIVE, 1)).containsExactly(first);
            assertThat(take(two, QueueLine.LIVE, 9)).containsExactly(other);
            one.finish(List.of(outcome(first)));
        }
        assertThat(next(1)).containsExactly(merge);
    }

    @Test
    void aLiveBatchHasNoFilesRecordsButItsPatientsOwn() {
        add(Lane.BULK, "A");
        long own = add(Lane.BULK, "B");
        long live = add(Lane.LIVE, "B");

        try (var turn = turn()) {
            assertThat(take(turn, QueueLine.LIVE, 9)).containsExactly(own, live);
        }
    }

    @Test
    void aTurnIsNoLongerFirstOnceItsGroupIsJoinedWithAnEarlierRecords() {
        long earlier = add(Lane.BULK, "A");
        add(Lane.LIVE, "B");

        try (var one = turn();
                var two = turn()) {
            take(two, QueueLine.LIVE, 1);
            take(one, QueueLine.BULK, 1);
            assertThat(two.isFirst()).isTrue();
            one.join(Map.of(earlier, Set.of(new Key("urn:mrn", "B"))));
            assertThat(two.isFirst()).isFalse();
        }
    }

    @Test
    void aRecordWithNoKeysTakesItsPlaceOnceTheyAreKnown() {
        long keyless = add(Lane.LIVE);
        add(Lane.LIVE, "A");

        try (var one = turn();
                var two = turn()) {
            assertThat(take(one, QueueLine.LIVE, 1)).containsExactly(keyless);
            one.join(Map.of(keyless, Set.of(new Key("urn:mrn", "A"))));
            assertThat(take(two, QueueLine.LIVE, 1)).isEmpty();
        }
    }

    @Test
    void aBatchThatFailsGoesAgainInQuartersNewestFirstAndBehindFreshRecords() {
        var ids = IntStream.range(0, 8).mapToObj(n -> add(Lane.LIVE, "P" + n)).toList();
        fail(QueueLine.LIVE, false);
        add(Lane.LIVE, "P0");
        long fresh = add(Lane.LIVE, "other");

        try (var one = turn();
                var two = turn()) {
            assertThat(take(one, QueueLine.LIVE, 9)).containsExactly(fresh);
            assertThat(take(two, QueueLine.RETRY, 9)).isEqualTo(ids.subList(6, 8));
        }
    }

    @Test
    void theBatchesOfAFileShrinkAsItEndsAndThoseOfLiveMessagesDoNot() {
        IntStream.range(0, 34).forEach(n -> add(Lane.BULK, "P" + n));
        IntStream.range(0, 4).forEach(n -> add(Lane.LIVE, "L" + n));
        var limit = new BatchLimit(2, 4);

        try (var turn = turn()) {
            assertThat(Stream.generate(() -> turn.take(QueueLine.BULK, limit).size())
                            .limit(6))
                    .containsExactly(4, 3, 3, 3, 2, 2);
            assertThat(turn.take(QueueLine.LIVE, limit)).hasSize(4);
        }
    }

    @Test
    void aBatchThatGetsNoAnswerGoesAgainInEighths() {
        var ids = IntStream.range(0, 16).mapToObj(n -> add(Lane.LIVE, "P" + n)).toList();
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 16);
            turn.putOff(new FailedTry(START, "no answer", false, START, failures -> Duration.ZERO, true));
        }

        assertThat(headOf(QueueLine.RETRY)).isEqualTo(ids.subList(14, 16));
    }

    @Test
    void aRecordThatFailsAloneRestsAndSaysWhyAfterARestart() {
        long id = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            turn.putOff(new FailedTry(
                    START, "HTTP 500", false, START.plus(Duration.ofDays(1)), failures -> Duration.ofHours(1), false));
        }
        long behind = add(Lane.LIVE, "A");
        reopen(0);

        assertThat(next(9)).isEmpty();
        assertThat(journal.records().waitOf(behind)).hasValue(new Wait(id, 1, START.plusSeconds(3600), "HTTP 500"));
        reopen(1);
        assertThat(next(9)).containsExactly(id);
    }

    @Test
    void aRecordIsASuspectOnlyOnceItHasFailedAlone() {
        long older = add(Lane.LIVE, "A");
        long newer = add(Lane.LIVE, "B");
        fail(QueueLine.LIVE, false);
        assertThat(headOf(QueueLine.SUSPECT)).isEmpty();

        fail(QueueLine.RETRY, false);

        assertThat(headOf(QueueLine.SUSPECT)).containsExactly(newer);
        assertThat(headOf(QueueLine.RETRY)).containsExactly(older);
    }

    @Test
    void aRecordThatHasJustFailedForTheFirstTimeGoesBeforeOtherSuspects() {
        add(Lane.LIVE, "A");
        fail(QueueLine.LIVE, false);
        fail(QueueLine.SUSPECT, false);
        add(Lane.LIVE, "B");
        fail(QueueLine.LIVE, false);
        long latest = add(Lane.LIVE, "C");
        fail(QueueLine.LIVE, false);

        assertThat(headOf(QueueLine.SUSPECT)).containsExactly(latest);
    }

    @Test
    void noFaultThatEveryoneGetsConvictsARecord() {
        write();
        add(Lane.LIVE, "A");

        assertThat(fail(QueueLine.LIVE, true)).isFalse();
        assertThat(IntStream.range(0, 30).mapToObj(n -> fail(QueueLine.SUSPECT, true)))
                .containsOnly(false);
        write();
        assertThat(fail(QueueLine.SUSPECT, true)).isTrue();
    }

    @Test
    void aFaultThatIsNoRefusalConvictsAfterTenWritesOfOthers() {
        add(Lane.LIVE, "A");
        fail(QueueLine.LIVE, false);

        for (int writes = 1; writes <= 10; writes++) {
            write();
            assertThat(fail(QueueLine.SUSPECT, false)).isEqualTo(writes == 10);
        }
    }

    @Test
    void aTurnSeesOnlyItsOwnPatientsPartOfALostAnswer() {
        long a = add(Lane.LIVE, "A");
        long b = add(Lane.LIVE, "B");
        var pages = List.of(new Ledger.Page("a", "Patient/a", "1"), new Ledger.Page("b", "Patient/b", "2"));
        long attempt;
        try (var turn = turn()) {
            attempt = turn.attempt(
                    List.of(outcome(a), outcome(b)), new LedgerChange(pages, List.of(), Map.of("a", a, "b", b)));
        }

        try (var one = turn();
                var two = turn()) {
            take(one, QueueLine.LIVE, 1);
            take(two, QueueLine.LIVE, 1);
            assertThat(two.outcomesOf(attempt)).containsExactly(outcome(b));
            two.finish(List.of(outcome(b)));
            assertThat(two.attemptsInDoubt()).isEmpty();
            assertThat(one.attemptsInDoubt()).containsExactly(attempt);
            assertThat(one.shareOf(attempt).orElseThrow().ledgerChange().pages())
                    .containsExactly(pages.get(0));
        }
    }

    @Test
    void anEarlierReleasesLostAnswerIsInDoubtForEachOfItsRecords() {
        long first = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            turn.attempt(List.of(outcome(first), outcome(add(Lane.LIVE, "B"))));
        }
        reopenFromVersion2();

        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            assertThat(turn.outcomesOf(turn.attemptsInDoubt().get(0))).containsExactly(outcome(first));
        }
    }

    @Test
    void aRecordCanBeHeldUnlessAWorkerHasIt() {
        long id = add(Lane.LIVE, "A");
        long later = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            assertThat(journal.queue().hold(id, CAUSE)).isFalse();
        }

        assertThat(journal.queue().hold(id, CAUSE)).isTrue();
        assertThat(next(9)).containsExactly(later);
    }

    @Test
    void holdingARecordLeavesItsLostAnswerInDoubt() {
        long id = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            turn.attempt(List.of(outcome(id)));
        }
        journal.queue().hold(id, CAUSE);
        add(Lane.LIVE, "A");

        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            assertThat(turn.attemptsInDoubt()).hasSize(1);
        }
    }

    @Test
    void aFailureAfterARecordIsFinishedBlocksNothing() {
        long id = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            turn.finish(List.of(outcome(id)));
            turn.putOff(new FailedTry(
                    START, "late", false, START.plus(Duration.ofDays(1)), failures -> Duration.ofHours(1), false));
        }
        long later = add(Lane.LIVE, "A");

        assertThat(next(9)).containsExactly(later);
    }

    @Test
    void workersWhoShareAPageLoseNothingOfEachOthers() {
        try (var turn = turn()) {
            for (var name : List.of("one", "two", "two")) {
                var page = new Ledger.Page("shared", "", "{\"names\":[\"" + name + "\"]}");
                turn.finish(List.of(), new LedgerChange(List.of(page), List.of(), Map.of()));
            }
            assertThat(turn.ledger().read(List.of("shared"))).containsEntry("shared", "{\"names\":[\"two\",\"one\"]}");
        }
    }

    @Test
    void aReplayThatFailsStaysWholeUntilTheServerTakesOtherWrites() {
        var replay = IntStream.range(0, 8).mapToObj(n -> add(Lane.LIVE, "A")).toList();
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 9);
            turn.finish(replay.stream().map(WorkersContract::outcome).toList());
        }
        journal.mending().replay(replay.subList(0, 1));
        fail(QueueLine.LIVE, false);
        for (var line :
                List.of(QueueLine.RETRY, QueueLine.RETRY, QueueLine.SUSPECT, QueueLine.SUSPECT, QueueLine.SUSPECT)) {
            assertThat(headOf(line)).isEqualTo(replay);
            assertThat(fail(line, false)).isFalse();
        }

        write();
        assertThat(fail(QueueLine.SUSPECT, false)).isFalse();

        assertThat(headOf(QueueLine.SUSPECT)).containsExactly(replay.get(0));
    }

    @Test
    void aContinuationWithNoPidKeepsItsPatientsPlace() {
        var header = "MSH|^~\\&|LAB|GUM|||20260301||ORU^R01|%s|P|2.5||%s\r";
        var ids = journal.appendAll(List.of(
                arrival(Lane.BULK, (header.formatted(1, "") + "PID|1||A\rDSC|NEXT").getBytes(UTF_8), "A"),
                arrival(Lane.BULK, (header.formatted(2, "NEXT") + "OBX|2\rDSC|LAST").getBytes(UTF_8)),
                arrival(Lane.BULK, (header.formatted(3, "LAST") + "OBX|3").getBytes(UTF_8))));
        add(Lane.LIVE, "A");

        try (var turn = turn()) {
            assertThat(take(turn, QueueLine.LIVE, 9)).hasSize(ids.size() + 1);
        }
    }

    @Test
    void aContinuationIsNotJoinedToAMessageThatAnOperatorHeld() {
        var header = "MSH|^~\\&|LAB|GUM|||20260301||ORU^R01|%s|P|2.5||%s\r";
        long first = journal.append(
                        arrival(Lane.LIVE, (header.formatted(1, "") + "PID|1||A\rDSC|NEXT").getBytes(UTF_8), "A"))
                .orElseThrow();
        long rest = journal.append(arrival(Lane.LIVE, (header.formatted(2, "NEXT") + "OBX|2").getBytes(UTF_8)))
                .orElseThrow();
        try (var turn = turn()) {
            var fragments = turn.before(turn.claim(List.of(rest)).get(0).entry());
            assertThat(fragments.earlier()).hasSize(1);

            journal.queue().hold(first, new Cause("OPERATOR", "", "an operator held it"));

            assertThat(fragments.earlier()).isEmpty();
        }
    }

    @Test
    void aThrottleOutlastsARestart() {
        journal.queue().throttle(START.plusSeconds(60));

        reopen(0);
        assertThat(journal.queue().isOpen()).isFalse();
        reopen(1);
        assertThat(journal.queue().isOpen()).isTrue();
    }

    @Test
    void aServersLimitsAreKeptForAWeekAndForThatServerAlone() {
        journal.queue().limitsOf("https://one").keep("PAGE_SIZE", 50);
        journal.queue().limitsOf("https://one").keep("PAGE_SIZE", 25);

        reopen(6);
        assertThat(journal.queue().limitsOf("https://one").read()).isEqualTo(Map.of("PAGE_SIZE", 25));
        assertThat(journal.queue().limitsOf("https://two").read()).isEmpty();
        reopen(7);
        assertThat(journal.queue().limitsOf("https://one").read()).isEmpty();
    }

    @Test
    void whatLandedOfAnAttemptOutlastsARestartAndMayBeFinishedUntilItsRecordIs() {
        long id = add(Lane.LIVE, "A");
        var outcomes = List.of(outcome(id));
        long attempt;
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            attempt = turn.attempt(outcomes);
            assertThat(turn.shareOf(attempt).orElseThrow().progress()).isEmpty();
            turn.noteAnswers(attempt, Map.of("Patient/a", "in part"), List.of(new Location("A", "Patient/1", "1")));
            turn.noteAnswers(attempt, Map.of("Patient/a", "whole"), List.of(new Location("A", "Patient/1", "2")));
        }

        reopen(0);
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            assertThat(turn.shareOf(attempt).orElseThrow().progress())
                    .contains(new AttemptShare.Progress(Map.of("Patient/a", "whole"), false));
            assertThat(turn.locations().of(List.of("A", "B"))).isEqualTo(Map.of("Patient/1", "2"));
            var share = turn.shareOf(attempt).orElseThrow();
            assertThat(share.mayBeFinished()).isTrue();
            turn.finish(outcomes);
            assertThat(share.mayBeFinished()).isFalse();
            assertThat(turn.shareOf(attempt).orElseThrow().progress()).isEmpty();
        }
    }

    @Test
    void everyPatientOfAnAttemptThatWasBeingUndoneKnowsItOnceParted() {
        var outcomes = List.of(outcome(add(Lane.LIVE, "A")), outcome(add(Lane.LIVE, "B")));
        long attempt;
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 2);
            attempt = turn.attempt(outcomes);
            turn.noteAnswers(attempt, Map.of(), List.of());
            assertThat(turn.shareOf(attempt).orElseThrow().isOfOneGroup()).isFalse();
            assertThat(turn.shareOf(attempt).orElseThrow().startUndoing()).isOne();
            assertThat(turn.shareOf(attempt).orElseThrow().startUndoing())
                    .as("with no write between")
                    .isOne();
        }

        for (var outcome : outcomes) {
            try (var turn = turn()) {
                assertThat(take(turn, QueueLine.LIVE, 1)).containsExactly(outcome.id());
                assertThat(turn.shareOf(attempt).orElseThrow().progress())
                        .contains(new AttemptShare.Progress(Map.of(), true));
                turn.finish(List.of(outcome));
            }
        }
    }

    @Test
    void aMergeThatArrivesGivesNoWorkerTheAttemptThatAnotherIsSending() {
        long first = add(Lane.LIVE, "A");
        add(Lane.LIVE, "B");
        try (var sending = turn();
                var other = turn()) {
            take(sending, QueueLine.LIVE, 1);
            take(other, QueueLine.LIVE, 1);
            long attempt = sending.attempt(List.of(outcome(first)));

            add(Lane.LIVE, "A", "B");

            assertThat(other.attemptsInDoubt()).containsExactly(attempt);
            assertThat(other.shareOf(attempt)).isEmpty();
        }
    }

    @Test
    void anOvertakenTryIsCheckedWhenDueAndForgottenAfterAnHour() {
        var checked = new ArrayList<List<String>>();
        long id = add(Lane.LIVE, "A");
        try (var turn = turn()) {
            take(turn, QueueLine.LIVE, 1);
            turn.finishWritten(
                    List.of(outcome(id)), LedgerChange.NONE, new Turn.Written(START, List.of(), List.of("{}")));
            turn.overtaken().checkThoseDue(checked::add);
            assertThat(checked).isEmpty();
            assertThat(turn.overtaken().all()).containsExactly(List.of("{}"));
        }

        reopen(1);
        try (var turn = turn()) {
            turn.overtaken().checkThoseDue(checked::add);
            assertThat(checked).containsExactly(List.of("{}"));
            assertThat(turn.overtaken().all()).isEmpty();
        }
    }

    static List<Long> take(Turn turn, QueueLine line, int limit) {
        return turn.take(line, BatchLimit.of(limit)).stream()
                .map(record -> record.entry().id())
                .toList();
    }

    static Outcome outcome(long id) {
        return new Outcome(id, 0, null, List.of(), Trace.NONE);
    }

    private boolean fail(QueueLine line, boolean isRefusal) {
        try (var turn = turn()) {
            assertThat(take(turn, line, 100)).isNotEmpty();
            return turn.putOff(new FailedTry(
                    tick(), "failed", isRefusal, START.plus(Duration.ofDays(1)), failures -> Duration.ZERO, false));
        }
    }

    private List<Long> headOf(QueueLine line) {
        try (var turn = turn()) {
            return take(turn, line, 100);
        }
    }

    private void write() {
        long id = add(Lane.BULK, "writer");
        try (var turn = turn()) {
            take(turn, QueueLine.BULK, 1);
            turn.finishWritten(List.of(outcome(id)), LedgerChange.NONE, new Turn.Written(tick(), List.of(), List.of()));
        }
    }

    private Instant tick() {
        time = time.plusSeconds(1);
        return time;
    }
}
