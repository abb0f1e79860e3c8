package au.bowerbird.ledger;

import au.bowerbird.change.Decidable;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.CharUtils;

/**
 * What some records did to the ledger. It is stored as JSON, so do not rename its components.
 *
 * @param authors the last record to touch each page, by its name, and each agreement, by its patient
 */
@Internal
public record LedgerChange(List<Ledger.Page> pages, List<Agreement> agreements, Map<String, Long> authors) {
    public static final LedgerChange NONE = new LedgerChange(List.of(), List.of(), Map.of());

    public LedgerChange {
        authors = Objects.requireNonNullElse(authors, Map.of());
    }

    /** These sources no longer disagree about this fact of this patient. */
    public record Agreement(Key patient, Set<String> sources, String fact) {
        public Agreement {
            fact = Decidable.orSexAtBirth(fact);
        }
    }

    private static final int TEMPORARY_ID_LENGTH = 36;

    /**
     * Returns this change with the references that the server gave to new resources in place of their temporary ones.
     */
    public LedgerChange resolving(Map<String, String> references) {
        UnaryOperator<String> resolve = text -> resolved(text, references);
        return new LedgerChange(
                pages.stream()
                        .map(page -> new Ledger.Page(
                                resolve.apply(page.name()), resolve.apply(page.patient()), resolve.apply(page.text())))
                        .toList(),
                agreements,
                Map.of());
    }

    /** A temporary reference is a type, a slash and a UUID. */
    private static String resolved(String text, Map<String, String> references) {
        StringBuilder resolved = new StringBuilder();
        int copied = 0;
        for (int slash = text.indexOf('/'); slash >= 0; slash = text.indexOf('/', slash + 1)) {
            int end = slash + 1 + TEMPORARY_ID_LENGTH;
            if (end <= text.length() && text.charAt(slash + 9) == '-') {
                int start = slash;
                while (start > copied && CharUtils.isAsciiAlpha(text.charAt(start - 1))) {
                    start--;
                }
                String given = references.get(text.substring(start, end));
                if (given != null) {
                    resolved.append(text, copied, start).append(given);
                    copied = end;
                }
            }
        }
        return copied == 0 ? text : resolved.append(text, copied, text.length()).toString();
    }

    /** The part that these records made. Call it before {@link #resolving}. */
    public LedgerChange by(Collection<Long> records) {
        Predicate<String> isTheirs = name -> !authors.containsKey(name) || records.contains(authors.get(name));
        return new LedgerChange(
                pages.stream().filter(page -> isTheirs.test(page.name())).toList(),
                agreements.stream()
                        .filter(agreement -> isTheirs.test(agreement.patient().toString()))
                        .toList(),
                authors);
    }

    public LedgerChange without(Set<String> patients) {
        return new LedgerChange(
                pages.stream()
                        .filter(page -> !patients.contains(page.patient()))
                        .toList(),
                List.of(),
                authors);
    }
}
