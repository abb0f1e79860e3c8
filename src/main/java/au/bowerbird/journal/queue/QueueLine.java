package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;

/** The pending records stand in four lines. A batch comes from one, with its patients' earlier records from any. */
@Internal
public enum QueueLine {
    LIVE,
    /** These records have failed only in a batch with others. */
    RETRY,
    /** These records have failed in a batch by themselves. */
    SUSPECT,
    BULK
}
