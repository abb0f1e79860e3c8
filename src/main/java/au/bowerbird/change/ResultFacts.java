package au.bowerbird.change;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What tells a result from its neighbours.
 *
 * @param tests each of its codes, with OBX-4
 * @param timed it has an OBX-14 of its own
 * @param lines of a text, by OBX-1; an empty one is deleted
 * @param appends OBX-11 is B
 * @param specimen the place of its own among its order's specimens, or -1
 * @param joins the key of another OBX that is part of it, or empty
 */
@Internal
public record ResultFacts(
        List<String> tests,
        String subId,
        boolean timed,
        Map<Integer, Optional<String>> lines,
        boolean appends,
        Culture culture,
        int specimen,
        String joins) {
    /** What its OBX-4 may make it. These names are stored, so do not rename them. */
    public enum Culture {
        ORGANISM,
        FINDING,
        NOTHING
    }

    static final ResultFacts NONE = new ResultFacts(List.of(), "", false, Map.of(), false, Culture.NOTHING, -1, "");
}
