package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Journal;
import au.bowerbird.monitor.Words;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The audit trail, written in the name of whoever made the current request. */
@Singleton
public class AuditTrail {
    enum Action {
        VIEWED,
        SEARCHED,
        REPLAYED,
        HELD,
        DISCARDED,
        DECIDED,
        PAUSED,
        RESUMED,
        RELOADED
    }

    private static final int LINES_ON_A_RECORD = 20;

    private final Audit audit;
    private final SecurityIdentity identity;

    AuditTrail(Journal journal, SecurityIdentity identity) {
        this.audit = journal.audit();
        this.identity = identity;
    }

    public Page<Audit.Line> search(Map<String, List<String>> parameters) {
        var query = new Query(parameters, "user", "record", "before", "limit");
        var lines = audit.lines(
                query.text("user"), query.number("record", Long.MAX_VALUE), query.before(), query.limit() + 1);
        return Page.of(lines, query.limit(), Audit.Line::id);
    }

    List<Audit.Line> of(long record) {
        return audit.lines(null, record, Long.MAX_VALUE, LINES_ON_A_RECORD);
    }

    void note(Action action, String detail) {
        audit.note(user(), Words.of(action), detail);
    }

    void note(Action action, Collection<Long> records, String detail) {
        if (!records.isEmpty()) {
            audit.note(user(), Words.of(action), List.copyOf(records), detail);
        }
    }

    String user() {
        return identity.isAnonymous()
                ? "anonymous"
                : requireNonNullElse(identity.getPrincipal().getName(), "unnamed");
    }
}
