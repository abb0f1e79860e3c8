package au.bowerbird.ops;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.mapping.Questions;
import au.bowerbird.source.Source;
import com.google.common.base.Splitter;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The fields to mark on a record's page, when a patient's page led there.
 *
 * @param named may be several, or a part of one, or a whole segment
 * @param unrelated the places of the segments that have such a field, but about another fact
 */
@Internal
public record Marks(String named, Set<Integer> unrelated) {
    static Marks of(String named, Hl7Message message, Source source, Fact fact) {
        var segments = message.segments();
        return new Marks(
                named,
                IntStream.range(0, segments.size())
                        .filter(i -> new Questions(source).asksOtherThan(segments.get(i), fact))
                        .boxed()
                        .collect(Collectors.toSet()));
    }

    public boolean anyIn(Integer place, Contents.Section section) {
        return section.fields().stream().anyMatch(field -> has(place, field));
    }

    public boolean has(Integer place, Contents.Field field) {
        return !named.isEmpty()
                && !unrelated.contains(place)
                && (named.equalsIgnoreCase(field.name())
                        || Splitter.on(", ")
                                .splitToStream(named)
                                .anyMatch(one -> one.equals(field.place())
                                        || one.startsWith(field.place() + ".")
                                        || field.place().startsWith(one + "-")
                                        || one.equalsIgnoreCase(field.name())));
    }
}
