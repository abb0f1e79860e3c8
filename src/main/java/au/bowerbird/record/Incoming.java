package au.bowerbird.record;

/**
 * One message, row or decision, as the journal keeps it.
 *
 * @param source its source's name; a message's is found again from its header whenever a source file matches it
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and too large to copy
public record Incoming(Format format, byte[] raw, String source) {}
