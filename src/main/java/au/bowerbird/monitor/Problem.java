package au.bowerbird.monitor;

import au.bowerbird.change.Internal;
import com.fasterxml.jackson.annotation.JsonValue;

/**
 * Something that a person should look at. The runbook in docs/operations.md has an entry for each kind.
 *
 * @param subject the source, route or node, or empty
 */
public record Problem(Kind kind, String subject, String message) {
    /** The gravest first. */
    public enum Kind {
        JOURNAL_FAILING,
        DISK_LOW,
        DELIVERY_FAILING,
        BACKLOG_OLD,
        SOURCE_SILENT,
        FILE_LATE,
        NODE_DOWN,
        NODE_FAILING,
        RECORDS_REFUSED,
        FILE_REJECTED,
        ROUTE_FAILING,
        FILES_STUCK,
        MAPPINGS_REFUSED,
        VALIDATORS_DISAGREE,
        DELIVERY_PAUSED,
        ROUTE_PAUSED,
        RECORDS_HELD,
        CONFLICTS_OPEN;

        @JsonValue
        @Override
        public String toString() {
            return Words.of(this);
        }
    }

    Problem(Kind kind, String message) {
        this(kind, "", message);
    }

    /** Whether records are failing to move, and nobody chose that. */
    public boolean urgent() {
        return kind.compareTo(Kind.FILES_STUCK) <= 0;
    }

    /** Whether it is about the past, so that an operator may say that it has been dealt with. */
    @Internal
    public boolean dismissible() {
        return kind == Kind.NODE_DOWN || kind == Kind.RECORDS_REFUSED || kind == Kind.FILE_REJECTED;
    }

    /** The key stays the same for as long as the problem lasts, though its message may change. */
    String key() {
        return kind + " " + subject;
    }
}
