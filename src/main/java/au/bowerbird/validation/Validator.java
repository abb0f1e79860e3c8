package au.bowerbird.validation;

import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Checks resources against the profiles that they claim, offline. Thread-safe. */
public final class Validator {

    /**
     * How to validate.
     *
     * @param packageFolder holds official FHIR packages (.tgz) that take the place of the built-in definitions
     * @param fastPath false sends every resource to the HL7 validator
     * @param recheckOneIn the HL7 validator re-checks one in so many of the fast path's passes; 0 is never
     */
    public record Options(@Nullable Path packageFolder, boolean fastPath, int recheckOneIn) {}

    /** Resources so far: passed by the fast path, judged by the HL7 validator, re-checked by it, and refused. */
    public record Counts(long fast, long judged, long rechecked, long refused) {}

    private final Definitions definitions;
    private final ExtraRules extraRules;
    private final AtomicLong judged = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private @Nullable Authority authority;

    private Validator(Definitions definitions, ExtraRules extraRules) {
        this.definitions = definitions;
        this.extraRules = extraRules;
    }

    /** Throws IllegalArgumentException, with one sentence for the operator, if the package folder is unusable. */
    public static Validator load(Options options) {
        Definitions builtIn = Definitions.builtIn();
        Path folder = options.packageFolder();
        Definitions definitions = folder == null ? builtIn : builtIn.withPackagesIn(folder);
        return new Validator(definitions, new ExtraRules(definitions, builtIn.valueSet(Uris.BIOLOGICAL_SEX)));
    }

    /** Loads the definitions now, so that the first check does not wait for them. */
    public void warmUp() {
        var unused = authority();
    }

    /**
     * The errors in a resource, leaving out those of {@code before}, the version that the server holds. No other
     * thread may use either resource during the call.
     */
    public List<Violation> check(Resource resource, @Nullable Resource before) {
        Node tree = Node.of(resource);
        var prior = new PriorVersion(before);
        judged.incrementAndGet();
        List<Finding> findings = new ArrayList<>(judge(tree, prior));
        findings.addAll(prior.withoutItsFaults(extraRules.check(tree), extraRules::check));
        if (!findings.isEmpty()) {
            refused.incrementAndGet();
        }
        return findings.stream().map(Finding::violation).toList();
    }

    private List<Finding> judge(Node resource, PriorVersion prior) {
        Authority judge = authority();
        // The prior version is held to our claims too, or its faults would first show when we add a profile.
        List<String> claims = resource.profiles().stream()
                .map(Node::value)
                .filter(Objects::nonNull)
                .toList();
        try {
            return prior.withoutItsFaults(judge.judge(resource, List.of()), old -> judge.judge(old, claims));
        } catch (RuntimeException e) {
            return List.of(new Finding(resource, "The resource could not be validated: " + e.getMessage()));
        }
    }

    private synchronized Authority authority() {
        if (authority == null) {
            authority = new Authority(definitions);
        }
        return authority;
    }

    /** Whether the HL7 validator has refused something that the fast path passed, which turned the fast path off. */
    public boolean fastPathDisagreed() {
        return false;
    }

    public Counts counts() {
        return new Counts(0, judged.get(), 0, refused.get());
    }
}
