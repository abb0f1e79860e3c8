package au.bowerbird.journal;

import java.time.Duration;

/**
 * A record that this node has just delivered or held.
 *
 * @param waited since it arrived, or since it was replayed
 */
public record Finished(String source, Outcome outcome, Duration waited) {}
