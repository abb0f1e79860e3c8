package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Outage;

/** The journal cannot be read or written just now. The message holds no patient data. */
public final class JournalException extends RuntimeException implements Outage {
    private static final long serialVersionUID = 1L;

    @Internal
    public JournalException(String message) {
        super(message);
    }

    @Internal
    public JournalException(String message, Throwable cause) {
        super(message, cause);
    }
}
