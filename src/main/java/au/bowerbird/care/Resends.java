package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DiagnosticReport;

/**
 * Versions that OBR-22 does not tell apart, sent again in their first order. Some of them cannot be told from news, and
 * take the report back. Those that follow must then apply again too, though their values have been disowned.
 */
final class Resends {
    /** On the card: the digests of the versions that were applied since OBR-22 last moved on. */
    private static final String HEARD = "heard";
    /** Likewise, those that would follow if the sender is repeating itself. */
    private static final String AWAITED = "awaited";
    /** Likewise, present once one of the repeats has been applied. */
    private static final String WENT_BACK = "went back";

    private static final int MOST_VERSIONS = 50;

    private final Card card;
    private final Care.Order order;
    private final String digest;

    Resends(Card card, Care.Order order, Age age) {
        this.card = card;
        this.order = order;
        this.digest = digestOf(order);
        if (age == Age.NEWER) {
            card.state().keySet().removeAll(Set.of(HEARD, AWAITED, WENT_BACK));
        }
    }

    /** Before the version is applied. */
    void prepare() {
        if (isAwaited() && card.state().containsKey(WENT_BACK)) {
            Set<String> values = resultsOf(order)
                    .map(result -> Values.digest(result.part().resource()))
                    .collect(Collectors.toSet());
            card.results().replaceAll((name, note) -> note.owning(values));
            card.renderings().replaceAll((name, note) -> note.owning(values));
        }
    }

    void note(boolean wasApplied) {
        List<String> heard = read(HEARD);
        boolean repeatsTheLast = !heard.isEmpty() && heard.lastIndexOf(digest) == heard.size() - 1;
        int start = heard.indexOf(digest);
        if (isAwaited()) {
            List<String> awaited = read(AWAITED);
            write(AWAITED, awaited.subList(1, awaited.size()));
        } else if (!repeatsTheLast) {
            card.state().remove(WENT_BACK);
            write(
                    AWAITED,
                    start == 0 || (start > 0 && !wasApplied) ? heard.subList(start + 1, heard.size()) : List.of());
        }
        boolean wentBack =
                card.state().containsKey(AWAITED) && (wasApplied || card.state().containsKey(WENT_BACK));
        card.state().compute(WENT_BACK, (name, before) -> wentBack ? "" : null);
        if (wasApplied && !repeatsTheLast) {
            heard.add(digest);
            write(HEARD, heard.subList(Math.max(0, heard.size() - MOST_VERSIONS), heard.size()));
        }
    }

    private boolean isAwaited() {
        return read(AWAITED).indexOf(digest) == 0;
    }

    private List<String> read(String name) {
        return new ArrayList<>(Splitter.on(' ').omitEmptyStrings().splitToList(card.state(name)));
    }

    private void write(String name, List<String> digests) {
        card.state().compute(name, (unused, before) -> digests.isEmpty() ? null : String.join(" ", digests));
    }

    private static Stream<Care.Result> resultsOf(Care.Order order) {
        return Stream.concat(
                order.results().stream(), Stream.ofNullable(order.facts().rendering()));
    }

    private static String digestOf(Care.Order order) {
        String text = resultsOf(order)
                .map(result -> String.join(
                        " ",
                        result.setId(),
                        result.part().key(),
                        String.valueOf(result.part().resource().getStatus()),
                        Values.digest(result.part().resource())))
                .collect(Collectors.joining(
                        "\n", ((DiagnosticReport) order.part().resource()).getStatus() + "\n", ""));
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 8);
    }
}
