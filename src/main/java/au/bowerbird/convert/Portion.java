package au.bowerbird.convert;

import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Some of a batch's records, merged over the scratch store without changing it. A portion notes what it reads, so that
 * we can check that portions which were merged side by side did not need each other's results.
 */
final class Portion implements LocalTarget.Texts {
    private final Scratch scratch;
    private final Set<String> read = new HashSet<>();
    private final Map<String, String> written = new HashMap<>();
    private final LocalTarget target = new LocalTarget(this);
    final Workspace workspace;

    Portion(Scratch scratch, Checker checker, Workspace.Options options) {
        this.scratch = scratch;
        this.workspace = new Workspace(target, target, checker, options);
    }

    @Override
    public @Nullable String get(String name) {
        read.add(name);
        String own = written.get(name);
        return own != null ? own : scratch.get(name);
    }

    @Override
    public void put(String name, String text) {
        written.put(name, text);
    }

    /** Turns what its workspace has changed into texts. It takes no more records after this. */
    void finish() {
        target.write(workspace.writes(), workspace.ledgerChange().pages());
    }

    boolean dependsOn(Portion other) {
        return other.written.keySet().stream().anyMatch(name -> read.contains(name) || written.containsKey(name));
    }

    void commit() {
        written.forEach(scratch::put);
    }
}
