package au.bowerbird.meaning;

import java.util.Optional;

/**
 * Whoever issued a number.
 *
 * @param universalId its OID or URI, or empty
 */
public record Authority(String name, String universalId) {
    public Authority {
        name = name.isEmpty() ? universalId : name;
    }

    public boolean isEmpty() {
        return name.isEmpty();
    }

    public Authority or(Authority fallback) {
        return isEmpty() ? fallback : this;
    }

    public Optional<String> uri() {
        return Namespaces.uriOf(universalId).or(() -> Namespaces.uriOf(name));
    }
}
