package au.bowerbird.validation.fast;

import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.fhirpath.Invariants;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The profiles compiled so far: at most one for each definition's URL. Thread-safe. */
final class Profiles {
    private final Definitions definitions;
    private final Invariants invariants = new Invariants();
    private final Map<String, Profile> compiled = new ConcurrentHashMap<>();

    Profiles(Definitions definitions) {
        this.definitions = definitions;
    }

    @Nullable
    Profile get(String url) {
        Profile profile = compiled.get(url);
        if (profile != null || !exists(url)) {
            return profile;
        }
        return compiled.computeIfAbsent(url, known -> new Profile(definitions.structure(known), invariants));
    }

    boolean exists(String url) {
        return compiled.containsKey(url) || definitions.hasStructure(url);
    }
}
