package au.bowerbird.ops;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.TextIndex;
import com.google.common.primitives.Longs;
import jakarta.inject.Singleton;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds every record that has some keys or some whole words. */
@Singleton
class RecordLookup {
    private final Journal journal;

    RecordLookup(Journal journal) {
        this.journal = journal;
    }

    List<Entry> withKeys(List<Key> keys) {
        return entries(ids(keys, "", EnumSet.allOf(Status.class)));
    }

    List<Long> ids(@Nullable List<Key> keys, String wholeWords, Set<Status> statuses) {
        var terms = termsOf(wholeWords);
        var criteria = new Criteria(
                null,
                null,
                null,
                null,
                null,
                null,
                Long.MAX_VALUE,
                1,
                new Criteria.Detail(null, null, keys, terms, List.of()));
        return keys == null && terms.isEmpty()
                ? List.of()
                : Longs.asList(journal.records().ids(criteria, statuses));
    }

    List<Entry> latestRefused(String wholeWords, int most) {
        var terms = termsOf(wholeWords);
        return terms.isEmpty()
                ? List.of()
                : journal.records()
                        .search(new Criteria(
                                null,
                                null,
                                null,
                                Status.REFUSED,
                                null,
                                null,
                                Long.MAX_VALUE,
                                most,
                                new Criteria.Detail(null, null, null, terms, List.of())));
    }

    List<Entry> entries(List<Long> ids) {
        return ids.stream().flatMap(id -> journal.records().find(id).stream()).toList();
    }

    private static List<TextIndex.Term> termsOf(String wholeWords) {
        return TextIndex.Term.inText(wholeWords)
                .map(term -> new TextIndex.Term(term.word(), false))
                .toList();
    }
}
