package au.bowerbird.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Converted;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.MemoryTarget;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random histories of several feeds and patients, against the model. Each record has a workspace of its own. */
class HistoriesTest {
    private static final int PATIENTS = 3;
    private static final String PREFIX = "N";
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null));

    /** The last three send a record to the far end of a chain of merges. */
    static LongStream seeds() {
        return LongStream.concat(LongStream.range(0, Long.getLong("histories", 60)), LongStream.of(356, 668, 786));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theyEndAsTheModelSaysAndNoRepeatOrReplayChangesAnything(long seed) {
        var random = new Random(seed);
        var histories = new Histories(random, false);
        var target = new MemoryTarget();
        var applied = new ArrayList<Step>();
        var lastOfSource = new TreeMap<String, Step>();
        try {
            for (int n = 1; n <= 40; n++) {
                if (applied.isEmpty() || random.nextInt(5) > 0) {
                    var step = histories.next(n, random.nextInt(PATIENTS), random.nextInt(PATIENTS));
                    applied.add(step);
                    lastOfSource.put(step.source(), step);
                    apply(target, step);
                    histories.model.check(PREFIX, target.all(Resource.class));
                } else {
                    applied.add(List.copyOf(lastOfSource.values())
                            .get(random.nextInt(lastOfSource.size()))
                            .repeatedAs(n));
                    assertThat(apply(target, applied.get(applied.size() - 1)))
                            .as("writes of a repeat")
                            .isEmpty();
                }
                var replayed = applied.get(random.nextInt(applied.size()));
                assertThat(apply(target, replayed))
                        .as("writes of a replay of %d", replayed.n())
                        .isEmpty();
            }
        } catch (AssertionError | Refusal failure) {
            throw new AssertionError(
                    applied.stream().map(step -> step + "\n").collect(Collectors.joining()) + failure.getMessage(),
                    failure);
        }
    }

    /** Gives each write, after the version before it. */
    private static List<String> apply(MemoryTarget target, Step step) {
        var changes = MAPPER.map(step.record(PREFIX), new Findings());
        if (step.stranger()) {
            assertThatThrownBy(() -> target.apply(changes, step.n(), Checker.NONE))
                    .hasMessageContaining("both differ");
            return List.of();
        }
        return target.apply(changes, step.n(), Checker.NONE).writes().stream()
                .flatMap(write -> Stream.of(write.before(), write.resource()))
                .filter(Objects::nonNull)
                .map(resource -> "\n" + Converted.show(resource))
                .toList();
    }
}
