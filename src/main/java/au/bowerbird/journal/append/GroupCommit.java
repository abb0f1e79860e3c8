package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/** Lets threads share a disk sync. Whoever finds no commit under way commits for all who wait, so none is delayed. */
@Internal
public final class GroupCommit<T, R> {
    private final Function<List<T>, List<R>> commit;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition committed = lock.newCondition();
    private Group<T, R> filling = new Group<>();
    private boolean committing;

    private static final class Group<T, R> {
        final List<T> items = new ArrayList<>();
        final CompletableFuture<List<R>> results = new CompletableFuture<>();
    }

    public GroupCommit(Function<List<T>, List<R>> commit) {
        this.commit = commit;
    }

    public R submit(T item) {
        Group<T, R> group;
        int place;
        boolean leading;
        lock.lock();
        try {
            group = filling;
            place = group.items.size();
            group.items.add(item);
            leading = place == 0;
            if (leading) {
                while (committing) {
                    committed.awaitUninterruptibly();
                }
                committing = true;
                filling = new Group<>();
            }
        } finally {
            lock.unlock();
        }
        if (leading) {
            lead(group);
        }
        try {
            return group.results.join().get(place);
        } catch (CompletionException e) {
            throw e.getCause() instanceof JournalException known ? known : e;
        }
    }

    private void lead(Group<T, R> group) {
        group.results.completeAsync(() -> commit.apply(group.items), Runnable::run);
        lock.lock();
        try {
            committing = false;
            committed.signal();
        } finally {
            lock.unlock();
        }
    }
}
