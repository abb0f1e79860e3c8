package au.bowerbird.pipeline;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Outage;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Workspace;
import au.bowerbird.merge.Write;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One record on its way through mapping and merging. A refusal, or a fault in Bowerbird, stops only this record. */
@Internal
public final class Passage {
    private final long id;
    private final Incoming incoming;
    private final Instant arrived;
    private final Findings findings;
    private final Set<String> changed = new LinkedHashSet<>();
    private @Nullable Changes changes;
    private @Nullable Applied applied;
    private @Nullable Refusal refusal;
    private @Nullable Throwable fault;

    /** @param id its place in the order of arrival */
    public Passage(long id, Incoming incoming, Instant arrived, Findings findings) {
        this.id = id;
        this.incoming = incoming;
        this.arrived = arrived;
        this.findings = findings;
    }

    public void map(Mapper mapper, Fragments earlier) {
        guarded(() -> changes = mapper.map(incoming, findings, earlier));
    }

    /** Gives what it changes of the practitioners, organisations and places that it names. */
    public List<Write> introduce(Workspace workspace) {
        List<Write> writes = new ArrayList<>();
        guarded(said -> writes.addAll(workspace.introduce(said, findings, id, arrived)));
        writes.forEach(write -> changed.add(write.reference()));
        return writes;
    }

    /** Each resource is validated as it is merged, so that an invalid part can be left out of its record. */
    public void merge(Workspace workspace) {
        guarded(said -> applied = workspace.apply(said, findings, id, arrived));
        applied().ifPresent(done -> done.writes().forEach(write -> changed.add(write.reference())));
    }

    /** The references of the resources that it has changed, in that order. */
    public Set<String> changed() {
        return changed;
    }

    public Findings findings() {
        return findings;
    }

    /** Gives nothing if the record could not be mapped. */
    public Optional<Changes> changes() {
        return Optional.ofNullable(changes);
    }

    /** Gives nothing if the record was refused. */
    public Optional<Applied> applied() {
        return Optional.ofNullable(applied);
    }

    public Optional<Refusal> refusal() {
        return Optional.ofNullable(refusal);
    }

    /** The fault in Bowerbird that caused its refusal, if one did. */
    public Optional<Throwable> fault() {
        return Optional.ofNullable(fault);
    }

    /** Gives the record's own keys, and those of the patients that it reached. */
    public Set<Key> keys() {
        Set<Key> keys = new HashSet<>();
        changes().ifPresent(said -> keys.addAll(said.keys()));
        applied().ifPresent(done -> keys.addAll(done.reached()));
        return keys;
    }

    private void guarded(Consumer<Changes> step) {
        changes().filter(said -> refusal == null).ifPresent(said -> guarded(() -> step.accept(said)));
    }

    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (Refusal e) {
            refusal = e;
        } catch (UncheckedIOException | LinkageError | OutOfMemoryError noRecordsFault) {
            throw noRecordsFault;
        } catch (RuntimeException | Error e) { // the HL7 validator throws plain Errors
            if (e instanceof Outage) {
                throw e;
            }
            fault = e;
            refusal = new Refusal(
                    Refusal.Reason.INVALID,
                    "record",
                    "a fault in Bowerbird stopped this record: " + e.toString().replaceAll("\\s+", " "));
        }
    }
}
