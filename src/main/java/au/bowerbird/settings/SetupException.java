package au.bowerbird.settings;

import au.bowerbird.change.Internal;

/** Something that the operator must mend before a command can run. Its message is all that they are shown. */
public final class SetupException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private boolean isPassing;

    /** Makes a failure that may be over by the next try, with no change to any setting. */
    @Internal
    public static SetupException passing(String sentence, Throwable cause) {
        var failure = new SetupException(sentence, cause);
        failure.isPassing = true;
        return failure;
    }

    @Internal
    public boolean isPassing() {
        return isPassing;
    }

    public SetupException(String sentence) {
        super(sentence);
    }

    public SetupException(String sentence, Throwable cause) {
        super(sentence, cause);
    }
}
