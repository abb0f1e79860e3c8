package au.bowerbird.validation;

import java.nio.file.Path;
import java.util.List;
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

    private Validator() {}

    public static Validator load(Options options) {
        return new Validator();
    }

    /** Loads the definitions now, so that the first check does not wait for them. */
    public void warmUp() {}

    /** The errors in a resource, leaving out those of {@code before}, the version that the server holds. */
    public List<Violation> check(Resource resource, @Nullable Resource before) {
        return List.of();
    }

    /** Whether the HL7 validator has refused something that the fast path passed, which turned the fast path off. */
    public boolean fastPathDisagreed() {
        return false;
    }

    public Counts counts() {
        return new Counts(0, 0, 0, 0);
    }
}
