package au.bowerbird.validation.fast;

import au.bowerbird.change.Internal;
import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import java.util.function.Predicate;

/** The way into the fast validator. It keeps the compiled profiles, and the answers about codes. Thread-safe. */
public final class FastPath {
    private final Profiles profiles;
    private final Terminology terminology;
    private final KnownCodes knownCodes = new KnownCodes();

    public FastPath(Definitions definitions) {
        profiles = new Profiles(definitions);
        terminology = new Terminology(DefinitionSupport.lazy(definitions));
    }

    /** Starts on one resource, given the parts of it whose errors would not count. */
    @Internal
    public ResourceCheck check(Predicate<Node> excused) {
        return new ResourceCheck(profiles, terminology, knownCodes, excused);
    }

    /** @deprecated only Bowerbird's own validator needs this; call {@code Validator.check} */
    @Deprecated
    public Trial trial(Predicate<Node> excused) {
        return new Trial(check(excused));
    }
}
