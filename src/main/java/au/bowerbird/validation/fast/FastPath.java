package au.bowerbird.validation.fast;

import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import java.util.function.Predicate;

/** What the fast path keeps between resources: the compiled profiles, and answers about codes. Thread-safe. */
public final class FastPath {
    private final Profiles profiles;
    private final Terminology terminology;

    public FastPath(Definitions definitions) {
        profiles = new Profiles(definitions);
        terminology = new Terminology(DefinitionSupport.lazy(definitions));
    }

    /** Starts on one resource, given the parts of it whose errors would not count. */
    public Trial trial(Predicate<Node> excused) {
        return new Trial(profiles, terminology, excused);
    }
}
