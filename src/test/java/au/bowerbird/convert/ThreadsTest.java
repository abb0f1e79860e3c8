package au.bowerbird.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.pipeline.Passage;
import au.bowerbird.record.Format;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However many threads it has, a conversion gives the same resources and says the same things, in the same order. */
class ThreadsTest {
    private static final Mappings MAPPINGS =
            Mappings.load(Path.of("mappings"), Pid8.SEX_AT_BIRTH, Converted.ADDED_TYPES);

    @TempDir
    Path folder;

    /** The fewer the patients, the more often a merge or a held record ties two threads' shares together. */
    @ParameterizedTest
    @ValueSource(ints = {20, 300, 5000})
    void severalGiveWhatOneDoes(int patients) throws IOException {
        Random random = new Random(patients);
        List<Path> files = new ArrayList<>();
        for (int file = 0; file < 8; file++) {
            files.add(Files.write(
                    folder.resolve(file + ".hl7"),
                    IntStream.range(0, 80)
                            .mapToObj(n -> message(random, patients))
                            .toList()));
        }

        assertThat(convert(files, 3)).isEqualTo(convert(files, 1)).hasSizeGreaterThan(640);
    }

    @Test
    void unrelatedPatientsAreMergedSideBySideAndRelatedOnesAreNot() {
        try (ConversionStore store = new ConversionStore(Checker.NONE, new Workspace.Options(true))) {
            assertThat(mergesSideBySide(store, adt("A28", 1, "Ash", ""), adt("A28", 2, "Birch", "")))
                    .isTrue();
            assertThat(mergesSideBySide(store, adt("A40", 1, "Ash", "MRG|2^^^GUM^MR")))
                    .isTrue();
            assertThat(mergesSideBySide(store, adt("A31", 1, "Ash", ""), adt("A31", 2, "Beech", "")))
                    .isFalse();
        }
    }

    @Test
    void textsThatHaveMovedToDiskAreStillFoundAndReplaced() {
        try (Scratch scratch = new Scratch(1000)) {
            IntStream.range(0, 100).forEach(n -> scratch.put("name " + n, "Zoë " + n));
            scratch.put("name 3", "again");

            assertThat(Stream.of(0, 3, 99, 100).map(n -> scratch.get("name " + n)))
                    .containsExactly("Zoë 0", "again", "Zoë 99", null);
        }
    }

    private static boolean mergesSideBySide(ConversionStore store, String... messages) {
        List<Passage> passages = new ArrayList<>();
        for (String message : messages) {
            var incoming = new Incoming(Format.HL7, message.getBytes(UTF_8), Mappings.DEFAULT);
            passages.add(new Passage(Math.abs(message.hashCode() % 1000), incoming, Instant.MAX, new Findings()));
        }
        passages.forEach(passage -> passage.map(new Mapper(MAPPINGS), Fragments.NONE));
        SideBySide merging = new SideBySide(store, passages);
        boolean merged = merging.merge(2);
        store.commit(merging.portions(), Set.of());
        return merged;
    }

    private static String message(Random random, int patients) {
        int number = 1 + random.nextInt(patients);
        String name = "Name" + number;
        return switch (random.nextInt(12)) {
            case 0 -> adt("A40", number, name, "MRG|" + (1 + random.nextInt(patients)) + "^^^GUM^MR");
            case 1 -> adt("A31", number, "Other", "").replace("19800403", "19510723");
            case 2 -> adt("A31", number, "Other", "")
                    .replace("19800403", "19510723")
                    .replace("|PAS|", "|EDIS|");
            case 3 -> adt("A08", number, name, "OBX|1|ST|90778-2^^LN||they/them||||||F");
            default -> adt(
                    "A01",
                    number,
                    name,
                    "PV1|1|I|W%d||||D%d^Lee^Robin||||||||||||V%d"
                            .formatted(random.nextInt(30), random.nextInt(30), number));
        };
    }

    private static String adt(String event, int number, String family, String more) {
        return "MSH|^~\\&|PAS|GUM|||20260301090000+1100||ADT^%s|1|P|2.4\rPID|1||%d^^^GUM^MR||%s^Mara||19800403|F\r%s"
                .formatted(event, number, family, more);
    }

    private static List<String> convert(List<Path> files, int threads) throws IOException {
        List<String> said = new ArrayList<>();
        var listener = new Conversion.Listener() {
            @Override
            public void converted(int number, Changes changes, List<Finding> findings) {
                said.add(number + " " + findings);
            }

            @Override
            public void refused(int number, Refusal refusal) {
                said.add(number + " " + refusal.getMessage());
            }

            @Override
            public void warning(int number, Finding finding) {
                said.add(number + " " + finding);
            }
        };
        try (var conversion =
                new Conversion(MAPPINGS, Checker.NONE, new Workspace.Options(true, Converted.ADDED_TYPES), threads)) {
            for (Path file : files) {
                conversion.read(file, MAPPINGS.named(Mappings.DEFAULT), listener);
            }
            conversion.refuseHeld();
            conversion.resources(said::add);
        }
        return said;
    }
}
