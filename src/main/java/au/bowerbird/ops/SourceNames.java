package au.bowerbird.ops;

import au.bowerbird.journal.Counts;
import au.bowerbird.journal.Journal;
import au.bowerbird.merge.Listings;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.Source;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives a source the one name that it has now, whatever the journal or the ledger knew it by. */
@Singleton
class SourceNames {
    private static final Pattern OWNER = Pattern.compile("[A-Za-z0-9-]+-\\p{XDigit}{6}");

    private final Journal journal;
    private final CurrentMappings mappings;

    SourceNames(Journal journal, CurrentMappings mappings) {
        this.journal = journal;
        this.mappings = mappings;
    }

    String current(String journalled) {
        return mappings.get().current(journalled).name();
    }

    /** Every name under which this source's records are journalled. Letter case does not count. */
    List<String> journalled(String typed) {
        var all = journalled();
        var meant = all.stream()
                .filter(name -> name.equalsIgnoreCase(typed) || current(name).equalsIgnoreCase(typed))
                .map(this::current)
                .collect(Collectors.toSet());
        return all.stream().filter(name -> meant.contains(current(name))).toList();
    }

    /** Rewrites the short names of stamps and the ledger, wherever they stand in a text. */
    UnaryOperator<String> inTexts() {
        var names = new HashMap<String, String>();
        Stream.concat(journalled().stream(), mappings.get().sources().stream().map(Source::name))
                .forEach(name -> names.put(Listings.ownerOf(name), current(name)));
        return text -> OWNER.matcher(text)
                .replaceAll(owner -> Matcher.quoteReplacement(names.getOrDefault(owner.group(), owner.group())));
    }

    private List<String> journalled() {
        return journal.counts().bySource().stream().map(Counts.OfSource::source).toList();
    }
}
