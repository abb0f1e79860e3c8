package au.bowerbird.monitor;

import au.bowerbird.logging.Loggable;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The source label of metrics. Senders choose their own names, so only so many of them get one. */
final class SourceLabels {
    static final int MOST_WITHOUT_A_FILE = 50;
    static final String OTHER = "(other)";

    private final Predicate<String> hasFile;
    private final Map<String, String> labels = new ConcurrentHashMap<>();

    SourceLabels(Predicate<String> hasFile) {
        this.hasFile = hasFile;
    }

    /** @param accepted whether it has had a record accepted: the header of a refused message could hold anything */
    String of(String source, boolean accepted) {
        if (hasFile.test(source)) {
            return source;
        }
        var label = labels.get(source);
        return label != null ? label : accepted ? admit(source) : OTHER;
    }

    private synchronized String admit(String source) {
        return labels.size() < MOST_WITHOUT_A_FILE ? labels.computeIfAbsent(source, Loggable::name) : OTHER;
    }
}
