package au.bowerbird.hl7;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** ADD continues a segment, and a message whose MSH-14 is another's DSC-1 continues that message. */
final class Continuations {
    private static final String ADD = "ADD";

    private Continuations() {}

    /**
     * Joins each ADD to the segment before it. A segment that goes on in the next message is left out, since a result
     * cut off at 6 may really be 6.8.
     */
    static List<String> joined(List<String> lines) {
        List<StringBuilder> joined = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            if (!line.startsWith(ADD) || joined.size() < 2) {
                joined.add(new StringBuilder(line));
            } else if (isBareAdd(line)
                    && i + 1 < lines.size()
                    && lines.get(i + 1).startsWith("DSC")) {
                joined.remove(joined.size() - 1);
            } else {
                joined.get(joined.size() - 1).append(StringUtils.substring(line, ADD.length() + 1));
            }
        }
        return joined.stream().map(StringBuilder::toString).toList();
    }

    /** Joins two parts of a message. It drops the DSC, the second MSH, and the PID and OBR that some senders repeat. */
    static List<String> whole(List<String> earlier, List<String> later) {
        List<String> first = earlier.subList(0, earlier.size() - 1);
        Set<String> repeated = new HashSet<>();
        for (String name : List.of("PID", "PV1", "ORC", "OBR")) {
            first.stream()
                    .filter(line -> line.startsWith(name))
                    .reduce((one, last) -> last)
                    .ifPresent(repeated::add);
        }
        return Stream.concat(first.stream(), later.stream().skip(1).dropWhile(repeated::contains))
                .toList();
    }

    private static boolean isBareAdd(String line) {
        return line.length() <= ADD.length() + 1;
    }
}
