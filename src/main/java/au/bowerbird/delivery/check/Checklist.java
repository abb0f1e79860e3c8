package au.bowerbird.delivery.check;

import au.bowerbird.delivery.server.ServerFailure;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;

/** The lines of {@code check-server}. Only made-up data is sent, so the server's own words may be shown. */
final class Checklist {
    private static final int LONGEST_QUOTE = 300;

    /** The server answered, but not as we need. */
    static final class Unmet extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unmet(String cause) {
            super(cause, null, false, false);
        }
    }

    private final Consumer<String> lines;
    private boolean hasPassed = true;

    Checklist(Consumer<String> lines) {
        this.lines = lines;
    }

    boolean check(String need, Runnable trial) {
        return check(need, "", trial);
    }

    /** @param mend what to do about a failure that does not say so itself */
    boolean check(String need, String mend, Runnable trial) {
        String cause;
        try {
            trial.run();
            say("ok", need);
            return true;
        } catch (ServerFailure failure) {
            var advice = failure.needs().isEmpty() ? mend : failure.advice();
            cause = StringUtils.abbreviate(failure.ofOneRecord(), LONGEST_QUOTE)
                    + (advice.isEmpty() ? "" : ": " + advice);
        } catch (Unmet unmet) {
            cause = String.valueOf(unmet.getMessage());
        }
        say("FAILED", need + ": " + cause);
        hasPassed = false;
        return false;
    }

    void skip(String need, String reason) {
        say("skipped", need + ": " + reason);
    }

    void adapted(String how) {
        say("adapted", how);
    }

    boolean hasPassed() {
        return hasPassed;
    }

    private void say(String verdict, String text) {
        lines.accept(StringUtils.rightPad(verdict, 9) + text.replaceAll("[\\p{Cc}\\p{Z}]+", " "));
    }
}
