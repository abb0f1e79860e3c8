package au.bowerbird.care;

import au.bowerbird.care.orders.ObservationValues;
import au.bowerbird.care.orders.TextHistory;
import au.bowerbird.care.orders.TextVersion;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.ResultFacts;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.google.common.collect.Sets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The ledger's note on a report, request or visit: what it is known by, and what its FHIR cannot say. It is stored as
 * JSON, so do not rename its components.
 *
 * @param source the one that first sent it; empty if that was before the ledger
 * @param parent the result that a report's OBR-26 names
 * @param state the times of its latest versions, and what a cancellation would put back, by name
 * @param cleared the elements that {@code ""} emptied, which a copy or a late message does not fill
 * @param results a report's, by the end of their keys
 * @param renderings the note on a report's text rendering, and on each of its documents, by name
 */
@Internal
public record Card(
        String key,
        String source,
        String parent,
        Set<Numbered> numbers,
        Map<String, String> state,
        Set<String> cleared,
        Map<String, Result> results,
        Map<String, Result> renderings) {
    /**
     * What the ledger notes about one result of a report.
     *
     * @param issued OBR-22 of the version that last gave it, or empty
     * @param valued OBR-22 of the version that last gave its whole value, or absent if none has
     * @param lines how many lines each OBX-1 gave a text
     * @param versions of a text, while a late one could still change what they come to
     * @param disowned digests of the values that were corrected or withdrawn
     */
    public record Result(
            String issued,
            @Nullable String valued,
            boolean timed,
            String subId,
            ResultFacts.Culture culture,
            Map<Integer, Integer> lines,
            List<TextVersion> versions,
            Set<String> disowned) {
        public static final Result NONE =
                new Result("", null, false, "", ResultFacts.Culture.NOTHING, Map.of(), List.of(), Set.of());

        /** Describes a result that has no note in the ledger. It is taken to be whole, and as old as its report. */
        public static Result asOf(String issued, Set<String> disowned) {
            return new Result(issued, issued, true, "", ResultFacts.Culture.NOTHING, Map.of(), List.of(), disowned);
        }

        public Result with(String time, TextHistory history) {
            return new Result(
                    time,
                    history.wholeAt(),
                    timed,
                    subId,
                    culture,
                    history.text().note(),
                    history.note(),
                    disowned);
        }

        /** Returns the result as if these values had never been disowned, or sent as addenda. */
        public Result owning(Set<String> digests) {
            List<TextVersion> others = versions.stream()
                    .filter(version -> !(version.has(TextVersion.Mark.ADDENDUM)
                            && digests.contains(
                                    ObservationValues.digest(version.text().value()))))
                    .toList();
            return new Result(
                    issued,
                    valued,
                    timed,
                    subId,
                    culture,
                    lines,
                    others,
                    new TreeSet<>(Sets.difference(disowned, digests)));
        }

        @JsonIgnore
        public boolean isOrganism() {
            return culture == ResultFacts.Culture.ORGANISM;
        }

        /** Ends the result. If the cancellation has no OBR-22, {@code issuedAt} is empty and the result keeps its own time. */
        public Result ended(String issuedAt, String digest) {
            String time = issuedAt.isEmpty() ? issued : issuedAt;
            return new Result(
                    time,
                    time,
                    timed,
                    subId,
                    culture,
                    lines,
                    List.of(),
                    new TreeSet<>(Sets.union(disowned, Set.of(digest))));
        }
    }

    public Card {
        renderings = Objects.requireNonNullElseGet(renderings, TreeMap::new);
    }

    public static Card blank(String key, String source, String parent) {
        return new Card(key, source, parent, Set.of(), Map.of(), Set.of(), Map.of(), Map.of()).copy();
    }

    /** Returns a copy that may be edited. */
    public Card copy() {
        return new Card(
                key,
                source,
                parent,
                new LinkedHashSet<>(numbers),
                new TreeMap<>(state),
                new TreeSet<>(cleared),
                new TreeMap<>(results),
                new TreeMap<>(renderings));
    }

    public String state(String name) {
        return state.getOrDefault(name, "");
    }

    /** Whether it has this message's number of the first role that both have; empty if they share no role. */
    public Optional<Boolean> agrees(List<Numbered> sent, String sender, Numbered.Role... roles) {
        for (Numbered.Role role : roles) {
            List<Numbered> own =
                    numbers.stream().filter(number -> number.role() == role).toList();
            for (Numbered number : sent) {
                if (number.role() == role && !own.isEmpty()) {
                    // The fullest form that it has been given decides, so that a bare number joins no two authorities.
                    boolean sameSource = source.isEmpty() || source.equals(sender);
                    List<Numbered> stated = own.stream()
                            .filter(held -> held.stated() && held.value().equals(number.value()))
                            .toList();
                    boolean hasId =
                            stated.stream().anyMatch(held -> !held.universalId().isEmpty());
                    boolean otherAuthority = number.stated()
                            && !stated.isEmpty()
                            && stated.stream()
                                    .noneMatch(held -> held.sameAs(number, false)
                                            && !(hasId
                                                    && held.universalId().isEmpty()
                                                    && !number.universalId().isEmpty()));
                    return Optional.of(
                            !otherAuthority && own.stream().anyMatch(held -> held.sameAs(number, sameSource)));
                }
            }
        }
        return Optional.empty();
    }
}
