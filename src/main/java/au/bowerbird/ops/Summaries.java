package au.bowerbird.ops;

import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Records;
import au.bowerbird.ledger.Listing;
import au.bowerbird.merge.Applied;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.RecordSummary.Whose;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import au.bowerbird.service.CurrentMappings;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Words records for a list. */
@Singleton
class Summaries {
    private final Records records;
    private final Patients patients;
    private final Ownership ownership;
    private final SourceNames sources;
    private final CurrentMappings mappings;

    Summaries(Journal journal, Patients patients, Ownership ownership, SourceNames sources, CurrentMappings mappings) {
        this.ownership = ownership;
        this.records = journal.records();
        this.patients = patients;
        this.sources = sources;
        this.mappings = mappings;
    }

    RecordSummary of(Entry entry) {
        var heading = entry.heading();
        var cause = entry.cause();
        var keys = records.keys(entry.id());
        return new RecordSummary(
                entry.id(),
                entry.receivedAt(),
                sources.current(entry.source()),
                heading.origin(),
                heading.type(),
                heading.controlId(),
                keys.stream().map(Key::value).distinct().toList(),
                Words.of(entry.status()),
                entry.replays(),
                entry.finishedAt(),
                cause == null ? null : new Cause(Words.of(cause.reason()), cause.field(), cause.text()),
                (Assigning.isInDoubt(entry) ? Optional.<Whose>empty() : listed(entry, keys))
                        .or(() -> inItsOwnWords(entry))
                        .orElse(null),
                records.differences(entry.id()).stream()
                        .map(Applied.Difference::fact)
                        .distinct()
                        .toList());
    }

    private Optional<Whose> listed(Entry entry, List<Key> keys) {
        return keys.stream()
                .sorted(Comparator.comparing(key -> key.system().equals(Uris.IHI)))
                .map(patients::holding)
                .flatMap(Optional::stream)
                .filter(listing -> !ownership.isSomeoneElses(entry, ownership.ofPatient(listing)))
                .findFirst()
                .map(listing -> {
                    var number = listing.numbers().stream()
                            .filter(own -> keys.contains(own.key()))
                            .findFirst()
                            .or(() -> listing.numbers().stream().findFirst());
                    return new Whose(
                            listing.id(),
                            listing.name(),
                            number.map(Listing.PatientNumber::value).orElse(""),
                            number.map(Listing.PatientNumber::authority).orElse(""));
                });
    }

    private Optional<Whose> inItsOwnWords(Entry entry) {
        var own = Wording.of(
                new Incoming(entry.format(), records.start(entry.id()), entry.source()), new Mapper(mappings.get()));
        var name = own.names().stream().findFirst().orElse("");
        return name.isEmpty() && own.number().isEmpty()
                ? Optional.empty()
                : Optional.of(new Whose(
                        null,
                        StringUtils.abbreviate(name, 200),
                        StringUtils.abbreviate(own.number(), 200),
                        StringUtils.abbreviate(own.authority(), 200)));
    }
}
