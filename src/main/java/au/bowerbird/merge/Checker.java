package au.bowerbird.merge;

import au.bowerbird.validation.Violation;
import java.util.List;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Judges a resource before it is written. */
@FunctionalInterface
public interface Checker {
    Checker NONE = (resource, before) -> List.of();

    /**
     * The resource's errors.
     *
     * @param before the stored version, whose faults are not ours
     */
    List<Violation> check(Resource resource, @Nullable Resource before);
}
