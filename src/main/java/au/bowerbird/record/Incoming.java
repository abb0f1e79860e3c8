package au.bowerbird.record;

import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import org.jspecify.annotations.Nullable;

/**
 * One message, row or decision, as the journal keeps it.
 *
 * @param source its source's name; a message's is found again from its header whenever a source file matches it
 * @param assignee see {@link Origin#assignee}
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and too large to copy
public record Incoming(Format format, byte[] raw, String source, @Nullable Key assignee) {
    public Incoming(Format format, byte[] raw, String source) {
        this(format, raw, source, null);
    }
}
