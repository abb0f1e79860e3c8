package au.bowerbird.hl7.mapping;

import au.bowerbird.hl7.Segment;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The FHIR elements whose fields a message sends as {@code ""}. */
final class Cleared {
    private final Set<String> paths = new TreeSet<>();

    /** @param path like {@code period.end}, or {@code participant:REF} for one field's entries */
    Cleared by(@Nullable Segment segment, int field, String path) {
        if (segment != null && segment.clears(field)) {
            paths.add(path);
        }
        return this;
    }

    /** Lists the people whom a PRT or ROL deletes from this role, as paths like {@code participant:REF=Dr Teal}. */
    Cleared leaving(List<Segment> segments, String role, String path) {
        Participants.leaving(segments, role).forEach(person -> paths.add(path + "=" + person));
        return this;
    }

    Set<String> paths() {
        return paths;
    }
}
