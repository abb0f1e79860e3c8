package au.bowerbird.convert;

import static java.util.Objects.requireNonNull;

import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** What a conversion has made so far. Only {@link #commit} changes it, and no portion may be at work meanwhile. */
final class ConversionStore implements AutoCloseable {
    private static final String CREATED = "created ";

    private final Scratch scratch = new Scratch(Runtime.getRuntime().maxMemory() / 4);
    private final Checker checker;
    private final Workspace.Options options;
    private int created;

    ConversionStore(Checker checker, Workspace.Options options) {
        this.checker = checker;
        this.options = options;
    }

    /** Does some work in a new workspace, and keeps only what it changed. */
    Portion portionOf(Consumer<Workspace> work) {
        Portion portion = new Portion(scratch);
        LocalTarget target = new LocalTarget(portion);
        Workspace workspace = new Workspace(target, target, checker, options);
        work.accept(workspace);
        target.write(workspace.writes(), workspace.ledgerChange().pages());
        return portion;
    }

    /** @param changed the references of the resources that these portions changed, in the order of their records */
    void commit(List<Portion> portions, Set<String> changed) {
        List<String> unknown = changed.stream()
                .filter(reference -> scratch.get(reference) == null)
                .toList();
        portions.forEach(Portion::commit);
        unknown.forEach(reference -> scratch.put(CREATED + created++, reference));
    }

    /** Each resource's JSON, in the order that they were created. */
    void forEach(Consumer<String> action) {
        for (int i = 0; i < created; i++) {
            action.accept(requireNonNull(scratch.get(requireNonNull(scratch.get(CREATED + i)))));
        }
    }

    @Override
    public void close() {
        scratch.close();
    }
}
