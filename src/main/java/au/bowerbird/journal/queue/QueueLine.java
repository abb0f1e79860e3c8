package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;

/** The pending records stand in four lines. A batch comes from one, with its patients' earlier records from any. */
@Internal
public enum QueueLine {
    LIVE,
    /** Those that have failed only with others. */
    RETRY,
    /** Those that have failed alone. */
    SUSPECT,
    BULK
}
