package au.bowerbird.logging;

import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jboss.logging.MDC;

/** Makes things safe to log. */
public final class Loggable {
    private Loggable() {}

    /** The classes and stack traces of a failure without its messages, which may quote a record. */
    public static Throwable trace(Throwable failure) {
        Throwable copy = null;
        var chain = ExceptionUtils.getThrowableList(failure);
        for (int i = chain.size() - 1; i >= 0; i--) {
            copy = new Exception(chain.get(i).getClass().getName(), copy);
            copy.setStackTrace(chain.get(i).getStackTrace());
        }
        return copy == null ? failure : copy;
    }

    /** Whatever is logged meanwhile carries the record's id, as a field of its own in a JSON log. */
    public static void aboutRecord(long id, Runnable logging) {
        MDC.put("record", Long.toString(id));
        try {
            logging.run();
        } finally {
            MDC.remove("record");
        }
    }

    /** A name that a sender chose, short and on one line. */
    public static String name(String name) {
        return StringUtils.abbreviate(name, 80).replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
    }
}
