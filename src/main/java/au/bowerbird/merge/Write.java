package au.bowerbird.merge;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/**
 * A resource to create or update. A new one has a UUID as its id.
 *
 * @param before the version that was read; absent for a new resource
 * @param businessIdentifier what a new resource is created conditionally on
 */
public record Write(Resource resource, @Nullable Resource before, Key businessIdentifier) {
    @Internal
    public boolean isAChange() {
        return !Draft.same(resource, before);
    }

    /** Gives a reference like {@code Patient/123}. */
    public String reference() {
        return Layer.referenceTo(resource);
    }
}
