package au.bowerbird.ops;

import au.bowerbird.delivery.Delivery;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Records;
import au.bowerbird.journal.Status;
import au.bowerbird.monitor.RouteControl;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.Mappings;
import com.google.common.collect.Lists;
import jakarta.inject.Singleton;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** Finds and shows records. Each look is in the audit trail before anything is shown. */
@Singleton
public class Browsing {
    private static final int MOST_GROUPS = 200;

    /** Held records of one source, reason and field. The newest stands for them all. */
    public record HeldGroup(long records, RecordSummary newest) {}

    private final Journal journal;
    private final Records records;
    private final Delivery delivery;
    private final RouteControl routes;
    private final CurrentMappings mappings;
    private final AuditTrail audit;

    Browsing(Journal journal, Delivery delivery, RouteControl routes, CurrentMappings mappings, AuditTrail audit) {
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
        var query = new Query(parameters, "number", "controlId", "source", "status", "from", "to", "before", "limit");
        var from = query.time("from", zone());
        var to = query.time("to", zone());
        if (from != null && to != null && !from.isBefore(to)) {
            throw RequestFailure.bad("from must be earlier than to.");
        }
        var criteria = new Criteria(
                query.text("number"),
                query.text("controlId"),
                query.text("source"),
                query.choice("status", Status.class),
                from,
                to,
                query.before(),
                query.limit() + 1);
        audit.note(Action.SEARCHED, StringUtils.defaultIfEmpty(query.toString(), "all records"));
        var found = records.search(criteria).stream()
                .map(entry -> RecordSummary.of(entry, records))
                .toList();
        return Page.of(found, query.limit(), RecordSummary::id);
    }

    public RecordDetail view(long id) {
        var entry = entry(id);
        var earlier = audit.of(id);
        audit.note(Action.VIEWED, List.of(id), "");
        return new RecordDetail(
                RecordSummary.of(entry, records),
                Contents.of(entry.format(), records.raw(id).orElseThrow(() -> missing(id))),
                records.findings(id).stream().map(RecordDetail.Warning::of).toList(),
                Lists.reverse(records.traces(id)).stream()
                        .map(RecordDetail.Application::of)
                        .toList(),
                earlier,
                entry.status() == Status.PENDING ? waiting(id) : null,
                records.original(id)
                        .map(raw -> Contents.of(entry.format(), raw))
                        .orElse(null));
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
                .map(group -> new HeldGroup(group.records(), RecordSummary.of(group.newest(), records)))
                .toList();
    }

    private Entry entry(long id) {
        return records.find(id).orElseThrow(() -> missing(id));
    }

    private static RequestFailure missing(long id) {
        return RequestFailure.missing("There is no record " + id + ". It may have been purged.");
    }
}
