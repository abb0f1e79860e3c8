package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.Appending;
import au.bowerbird.journal.append.GroupCommit;
import au.bowerbird.journal.backup.Restoration;
import au.bowerbird.journal.database.DataFolder;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.Mark;
import au.bowerbird.journal.repair.Amendments;
import au.bowerbird.journal.repair.Erasure;
import au.bowerbird.journal.repair.Replays;
import au.bowerbird.journal.search.PatientIndex;
import au.bowerbird.journal.search.TextIndex;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The way into the journal. Any method may throw {@link JournalException}. */
public final class Journal implements AutoCloseable {
    private final DataFolder folder;
    private final Database database;
    private final Clock clock;
    private final DeliveryQueue queue;
    private final GroupCommit<Arrival, OptionalLong> commits = new GroupCommit<>(this::appendAll);
    private final AtomicLong commitsOfArrivals = new AtomicLong();
    private volatile Consumer<Arrival> listener = arrival -> {};

    /** Opens the journal that the settings name, creating or migrating it. Throws SetupException if it cannot. */
    public Journal(Settings settings, Clock clock) {
        this.folder = new DataFolder(settings.get(Setting.DATA_DIR), settings.get(Setting.MIN_FREE_DISK));
        this.database = Restoration.open(settings, clock);
        this.clock = clock;
        this.queue = new DeliveryQueue(database, clock);
    }

    /** Returns once the record is on disk: with its id, or with none if it repeats one that already was. */
    public OptionalLong append(Arrival arrival) {
        return commits.submit(arrival);
    }

    /** Appends in order, all or none. ACKs wait meanwhile, so a long file should come a few hundred rows at a time. */
    public List<OptionalLong> appendAll(List<Arrival> arrivals) {
        folder.requireRoom();
        var ids = database.write(handle -> Appending.insert(handle, arrivals, clock.millis()));
        commitsOfArrivals.incrementAndGet();
        queue.wake();
        for (int i = 0; i < ids.size(); i++) {
            if (ids.get(i).isPresent()) {
                listener.accept(arrivals.get(i));
            }
        }
        return ids;
    }

    /** Counts the times that this node has committed arrivals, so that other work can give way to a burst. */
    @Internal
    public long commitsOfArrivals() {
        return commitsOfArrivals.get();
    }

    /** The listener hears of each record that this node appends, after the commit. ACKs wait for it. */
    public void onAppended(Consumer<Arrival> listener) {
        this.listener = listener;
    }

    /** Throws if a record could not be appended now. */
    public void requireWritable() {
        folder.requireRoom();
        database.change(handle -> handle.execute("UPDATE delivery SET paused = paused WHERE 1 = 0"));
    }

    public long freeBytes() {
        return folder.freeBytes();
    }

    /** Gives nothing while another node holds the lock of this name. */
    public Optional<NodeLock> lock(String name) {
        return NodeLock.take(database, name);
    }

    public DeliveryQueue queue() {
        return queue;
    }

    public Records records() {
        return new Records(database);
    }

    public Counts counts() {
        return new Counts(database);
    }

    public HeldRecords held() {
        return new HeldRecords(database);
    }

    public Quality quality() {
        return new Quality(database);
    }

    public Conflicts conflicts() {
        return new Conflicts(database, queue, clock);
    }

    public Audit audit() {
        return new Audit(database, clock);
    }

    public Mending mending() {
        return new Mending(database, queue, clock);
    }

    @Internal
    public PatientIndex patients() {
        return new PatientIndex(database);
    }

    @Internal
    public TextIndex text() {
        return new TextIndex(database);
    }

    @Internal
    public Replays replays() {
        return new Replays(database, queue, clock);
    }

    @Internal
    public Amendments amendments() {
        return new Amendments(database, queue, clock);
    }

    @Internal
    public Erasure erasure() {
        return new Erasure(database);
    }

    @Internal
    public Nodes nodes() {
        return new Nodes(database);
    }

    /** Whether a service has ever asked for log-ins with this journal. */
    @Internal
    public boolean hasHadLogins() {
        return database.read(Mark.LOGINS::in).isPresent();
    }

    @Internal
    public void noteLogins() {
        database.change(handle -> Mark.LOGINS.put(handle, 1));
    }

    public FileDeadlines fileDeadlines() {
        return new FileDeadlines(database);
    }

    public Retention retention() {
        return new Retention(database, clock);
    }

    @Override
    public void close() {
        database.close();
    }
}
