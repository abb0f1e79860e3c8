package au.bowerbird.journal;

import au.bowerbird.change.Internal;

/** The pending records stand in three lines. A batch comes from one, with its patients' earlier records from any. */
@Internal
public enum Line {
    LIVE,
    /** Those whose last try failed. */
    RETRY,
    BULK
}
