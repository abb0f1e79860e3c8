package au.bowerbird.ops;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Records;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.TextIndex.Term;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.service.Upkeep;
import au.bowerbird.source.Mappings;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Reads and runs a search for records, which a list, a replay and an export share. */
@Singleton
class RecordSearch {
    private static final int MOST_TERMS = 30;
    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofMillis(100);

    /**
     * A search that has been read.
     *
     * @param sought absent unless it asks for patients whom the ledger can tell apart
     * @param patients one key of each patient that it asks for by number or id, for the audit trail
     */
    record Asked(Query query, Criteria criteria, Ownership.@Nullable Sought sought, List<Key> patients) {
        boolean needsWords() {
            return !criteria.detail().terms().isEmpty();
        }

        String inWords() {
            return StringUtils.defaultIfEmpty(query.toString(), "all records");
        }
    }

    private final Patients patients;
    private final Records records;
    private final Upkeep upkeep;
    private final Ownership ownership;
    private final SourceNames sources;
    private final CurrentMappings mappings;

    RecordSearch(
            Journal journal,
            Upkeep upkeep,
            Patients patients,
            Ownership ownership,
            SourceNames sources,
            CurrentMappings mappings) {
        this.records = journal.records();
        this.upkeep = upkeep;
        this.ownership = ownership;
        this.patients = patients;
        this.sources = sources;
        this.mappings = mappings;
    }

    Asked read(Map<String, List<String>> parameters) {
        var query = new Query(
                parameters,
                "number",
                "controlId",
                "source",
                "status",
                "from",
                "to",
                "before",
                "limit",
                "name",
                "type",
                "text",
                "id",
                "authority",
                "patient");
        var period = query.period(mappings.get().named(Mappings.DEFAULT).zone());
        var number = Optional.ofNullable(query.text("number"))
                .map(Patients::asNumber)
                .orElse(null);
        var authority = query.text("authority");
        var patient = query.text("patient");
        var source = query.text("source");
        Ownership.Sought sought = null;
        if (authority != null && (number == null || patient != null)) {
            throw RequestFailure.bad("authority goes with a number, and not with a patient.");
        } else if (patient != null) {
            sought = ownership.ofPatient(patients.survivor(patient));
        } else if (number != null && authority != null) {
            sought = ownership.ofNumber(number, authority);
        } else if (number != null && !patients.numbered(number).isEmpty()) {
            // The ledger knows better than patient groups, which a held record may have joined.
            sought = ownership.ofNumber(number);
        }
        var keys = sought == null ? null : ownership.keysToSearch(sought);
        if (number != null || patient != null) {
            upkeep.catchUp(WAIT_FOR_THE_INDEX); // a refused record is found by its words
        }
        var unfiled = new TreeSet<Long>();
        if (sought != null) {
            ownership.unfiled(sought).forEach(record -> unfiled.add(record.id()));
        }
        if (number != null && authority == null && patient == null) {
            ownership.refusedWith(number).forEach(record -> unfiled.add(record.id()));
        }
        var terms = Stream.of(
                        terms(query, "name", Term::inName),
                        terms(query, "type", Term::inType),
                        terms(query, "text", Term::inText))
                .flatMap(List::stream)
                .toList();
        return new Asked(
                query,
                new Criteria(
                        keys == null || patient != null ? number : null,
                        query.text("controlId"),
                        null,
                        query.choice("status", Status.class),
                        period.from(),
                        period.to(),
                        query.before(),
                        query.limit() + 1,
                        new Criteria.Detail(
                                query.number("id", Long.MAX_VALUE),
                                source == null ? null : sources.journalled(source),
                                keys,
                                terms,
                                unfiled)),
                sought,
                number != null && authority == null
                        ? patients.keysWith(number)
                        : Stream.ofNullable(keys).flatMap(List::stream).limit(1).toList());
    }

    Page<Entry> page(Asked asked) {
        return Page.of(
                asked.query(),
                (before, most) -> records.search(asked.criteria().page(before, most)),
                Entry::id,
                record -> isFound(record, asked));
    }

    /** Gives all that it finds with these statuses, oldest first. */
    long[] ids(Asked asked, Set<Status> statuses) {
        var ids = records.ids(asked.criteria(), statuses);
        return asked.sought() == null
                ? ids
                : Arrays.stream(ids)
                        .filter(id -> records.find(id)
                                .filter(record -> isFound(record, asked))
                                .isPresent())
                        .toArray();
    }

    private boolean isFound(Entry record, Asked asked) {
        return asked.sought() == null
                || asked.criteria().detail().unfiled().contains(record.id())
                || !ownership.isSomeoneElses(record, asked.sought());
    }

    private static List<Term> terms(Query query, String name, Function<String, Stream<Term>> reader) {
        var text = query.text(name);
        var terms = text == null ? List.<Term>of() : reader.apply(text).toList();
        if (text != null && (terms.isEmpty() || terms.size() > MOST_TERMS)) {
            throw RequestFailure.bad(name + " must have from 1 to " + MOST_TERMS + " words, of letters or digits.");
        }
        return terms;
    }
}
