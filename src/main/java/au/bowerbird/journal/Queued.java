package au.bowerbird.journal;

import au.bowerbird.record.Incoming;

/** A pending record with its bytes. */
public record Queued(Entry entry, Incoming incoming) {}
