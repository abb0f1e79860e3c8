package au.bowerbird.ops;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Records;
import au.bowerbird.journal.Status;
import au.bowerbird.monitor.RouteControl;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Format;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.service.Upkeep;
import au.bowerbird.source.Mappings;
import com.google.common.collect.Lists;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds and shows records. Each look is in the audit trail before anything is shown. */
@Singleton
public class Browsing {
    private static final int MOST_GROUPS = 200;
    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofMillis(250);

    /** Held records of one source, reason and field. The newest stands for them all. */
    public record HeldGroup(long records, RecordSummary newest) {}

    private final Journal journal;
    private final Records records;
    private final Delivery delivery;
    private final RouteControl routes;
    private final CurrentMappings mappings;
    private final AuditTrail audit;
    private final RecordSearch searches;
    private final Summaries summaries;
    private final SourceNames sources;
    private final Upkeep upkeep;

    Browsing(
            Journal journal,
            Delivery delivery,
            RouteControl routes,
            CurrentMappings mappings,
            AuditTrail audit,
            RecordSearch searches,
            Summaries summaries,
            SourceNames sources,
            Upkeep upkeep) {
        this.searches = searches;
        this.summaries = summaries;
        this.sources = sources;
        this.upkeep = upkeep;
        this.routes = routes;
        this.delivery = delivery;
        this.journal = journal;
        this.records = journal.records();
        this.mappings = mappings;
        this.audit = audit;
    }

    /** The site's time zone, which is the default source's. */
    public ZoneId zone() {
        return mappings.get().named(Mappings.DEFAULT).zone();
    }

    public Page<RecordSummary> search(Map<String, List<String>> parameters) {
        var asked = searches.read(parameters);
        audit.noteOfPatients(Action.SEARCHED, asked.patients(), asked.inWords());
        long unindexed = asked.needsWords() ? upkeep.catchUp(WAIT_FOR_THE_INDEX) : 0;
        var page = searches.page(asked);
        return new Page<>(page.items().stream().map(summaries::of).toList(), page.before(), unindexed);
    }

    public RecordDetail view(long id) {
        var entry = entry(id);
        var earlier = audit.of(id);
        audit.note(Action.VIEWED, List.of(id), "");
        var named = sources.inTexts();
        return new RecordDetail(
                summaries.of(entry),
                Contents.of(entry.format(), records.raw(id).orElseThrow(() -> missing(id))),
                records.findings(id).stream()
                        .map(finding -> new RecordDetail.Warning(
                                Words.of(finding.kind()), finding.field(), named.apply(finding.cause())))
                        .toList(),
                Lists.reverse(records.traces(id)).stream()
                        .map(RecordDetail.Application::of)
                        .toList(),
                earlier,
                entry.status() == Status.PENDING ? waiting(id) : null,
                records.original(id)
                        .map(raw -> Contents.of(entry.format(), raw))
                        .orElse(null),
                records.ack(id).stream()
                        .flatMap(acks -> Stream.of(Hl7Message.textOf(acks).split("\r(?=MSH)")))
                        .map(ack -> ack.strip().replace('\r', '\n'))
                        .toList(),
                journal.amendments().of(id).stream()
                        .map(change -> new RecordDetail.Amendment(
                                change.at(),
                                change.user(),
                                change.note(),
                                change.replaced() == null
                                        ? null
                                        : Contents.of(entry.format(), change.replaced())
                                                .text()))
                        .toList());
    }

    /** Finds what to highlight in a record that has just been viewed. */
    @Internal
    public Marks marks(long id, String field, String fact) {
        var entry = entry(id);
        var about = Fact.named(fact).orElse(null);
        return about == null || entry.format() != Format.HL7 || entry.status() == Status.REFUSED
                ? new Marks(field, Set.of())
                : Marks.of(
                        field,
                        Hl7Message.read(records.raw(id).orElseThrow(() -> missing(id))),
                        mappings.get().current(entry.source()),
                        about);
    }

    private RecordDetail.Waiting waiting(long id) {
        return records.waitOf(id)
                .map(wait -> new RecordDetail.Waiting(
                        wait.cause(), wait.tries(), wait.nextTry(), wait.record() == id ? null : wait.record()))
                .orElseGet(() -> new RecordDetail.Waiting(whyEveryoneWaits(), 0, null, null));
    }

    private String whyEveryoneWaits() {
        if (delivery.paused()) {
            return "delivery is paused";
        } else if (routes.paused().contains("delivery")) {
            return "the route delivery is paused on this node";
        }
        return delivery.trouble().map(Delivery.Trouble::cause).orElse("it is in the queue");
    }

    public byte[] raw(long id) {
        var raw = records.original(id).or(() -> records.raw(id)).orElseThrow(() -> missing(id));
        audit.note(Action.VIEWED, List.of(id), "downloaded");
        return raw;
    }

    /** Says nothing of the patient, so it is not audited. */
    public Status status(long id) {
        return entry(id).status();
    }

    public List<HeldGroup> held() {
        audit.note(Action.VIEWED, "held records");
        return journal.held().groups(MOST_GROUPS).stream()
                .map(group -> new HeldGroup(group.records(), summaries.of(group.newest())))
                .toList();
    }

    Entry entry(long id) {
        return records.find(id).orElseThrow(() -> missing(id));
    }

    private static RequestFailure missing(long id) {
        return RequestFailure.missing("There is no record " + id + ". It may have been purged.");
    }
}
