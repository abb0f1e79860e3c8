package au.bowerbird.ops;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.monitor.MappingWatch;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import com.google.common.collect.Lists;
import jakarta.inject.Singleton;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Holds, replays and discards records. */
@Singleton
public class Repairs {
    /** ACKs wait for each commit. */
    private static final int RECORDS_PER_COMMIT = 50;

    /**
     * What a replay queued.
     *
     * @param queued counts the same patients' later records too, which are applied again to keep their order
     */
    public record Replayed(int queued) {}

    public record Discarded(int discarded) {}

    private final Journal journal;
    private final Browsing browsing;
    private final MappingWatch mappings;
    private final AuditTrail audit;
    private final SourceNames sources;

    Repairs(Journal journal, Browsing browsing, MappingWatch mappings, AuditTrail audit, SourceNames sources) {
        this.sources = sources;
        this.journal = journal;
        this.browsing = browsing;
        this.mappings = mappings;
        this.audit = audit;
    }

    public Replayed replay(long id) {
        var status = browsing.status(id);
        if (!Set.of(Status.HELD, Status.DELIVERED, Status.DISCARDED).contains(status)) {
            throw RequestFailure.conflict("Record " + id + " is " + Words.of(status)
                    + ": only a held, delivered or discarded record can be replayed.");
        }
        return replay(List.of(id), "");
    }

    public Replayed replayHeld() {
        return replay(journal.held().ids(), "with all held records");
    }

    public Replayed replayHeldLike(long id) {
        return replay(heldLike(id), "with the group of record " + id);
    }

    public Replayed replayUnmapped(@Nullable String source, @Nullable String table, @Nullable String code) {
        if (source == null || table == null || code == null) {
            throw RequestFailure.bad("Give the source, the table and the code.");
        }
        return replay(
                sources.journalled(source).stream()
                        .flatMap(name -> journal.quality().idsWithCode(name, table, code).stream())
                        .sorted()
                        .toList(),
                "for the " + table + " code " + Findings.quote(code));
    }

    /** Takes a pending record out of the queue, so that its patient's later records go on. */
    @Internal
    public void hold(long id) {
        var failure = journal.records()
                .waitOf(id)
                .filter(wait -> wait.record() == id)
                .map(wait -> "; before that, " + wait.cause());
        if (!journal.queue().hold(id, new Cause(Cause.BY_OPERATOR, "", "an operator held it" + failure.orElse("")))) {
            var status = browsing.status(id);
            throw RequestFailure.conflict(
                    status == Status.PENDING
                            ? "Record " + id
                                    + " is being sent just now: try again in a moment. If it keeps timing out, pause delivery first."
                            : "Record " + id + " is " + Words.of(status) + ", not pending.");
        }
        audit.note(Action.HELD, List.of(id), "");
    }

    public Discarded discard(long id) {
        requireHeld(id);
        return discard(List.of(id), "");
    }

    public Discarded discardHeld() {
        return discard(journal.held().ids(), "with all held records");
    }

    public Discarded discardHeldLike(long id) {
        return discard(heldLike(id), "with the group of record " + id);
    }

    private Replayed replay(List<Long> ids, String detail) {
        mappings.reload(); // the operator may have saved an edit a moment ago
        var queued = new HashSet<Long>();
        for (var part : Lists.partition(ids, RECORDS_PER_COMMIT)) {
            var now = journal.mending()
                    .replay(part.stream().filter(id -> !queued.contains(id)).toList());
            var chosen = now.stream().collect(Collectors.partitioningBy(id -> Collections.binarySearch(ids, id) >= 0));
            audit.note(Action.REPLAYED, chosen.getOrDefault(true, List.of()), detail);
            audit.note(
                    Action.REPLAYED, chosen.getOrDefault(false, List.of()), "after an earlier record of its patient");
            queued.addAll(now);
        }
        return new Replayed(queued.size());
    }

    private Discarded discard(List<Long> ids, String detail) {
        int discarded = 0;
        for (var part : Lists.partition(ids, RECORDS_PER_COMMIT)) {
            var now = journal.mending().discard(part);
            audit.note(Action.DISCARDED, now, detail);
            discarded += now.size();
        }
        return new Discarded(discarded);
    }

    private List<Long> heldLike(long id) {
        requireHeld(id);
        return journal.held().idsLike(id);
    }

    private void requireHeld(long id) {
        var status = browsing.status(id);
        if (status != Status.HELD) {
            throw RequestFailure.conflict("Record " + id + " is " + Words.of(status) + ", not held.");
        }
    }
}
