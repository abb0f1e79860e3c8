package au.bowerbird.table;

import static au.bowerbird.table.ResavedSampleTest.MAPPINGS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Cut and mutated forms of the sample give rows or named refusals, and never a crash. */
class DamagedTablesTest {
    private static final List<String> PIECES = List.of(
            "\"",
            "\"\"",
            ",",
            ";",
            "\t",
            "\n",
            "\r",
            "\0",
            " ",
            "/",
            ":",
            "E+99",
            "=",
            "'",
            "9999",
            "NULL",
            "\u00FF",
            "\u00C3",
            "T25:61+99");

    @Property(tries = 1500, seed = "4")
    void eachRowIsMappedOrRefusedByName(@ForAll("damaged") String bytes) throws IOException {
        Path file = Files.writeString(Files.createTempFile("damaged", null), bytes, ISO_8859_1);
        List<String> outcomes = new ArrayList<>();
        try {
            RecordFile.read(file, MAPPINGS.named(Mappings.DEFAULT), new RecordFile.Listener() {
                @Override
                public void record(int number, Incoming record) {
                    try {
                        outcomes.add(new Mapper(MAPPINGS)
                                .map(record, new Findings())
                                .keys()
                                .iterator()
                                .next()
                                .value());
                    } catch (Refusal refusal) {
                        refused(number, record, refusal);
                    }
                }

                @Override
                public void refused(int number, Incoming record, Refusal refusal) {
                    assertThat(Row.read(record.raw()).header()).isNotEmpty();
                    fileRefused(number, refusal);
                }

                @Override
                public void warning(int number, Finding finding) {
                    outcomes.add(finding.cause());
                }

                @Override
                public void fileRefused(int number, Refusal refusal) {
                    outcomes.add(refusal.field());
                }
            });
        } finally {
            Files.delete(file);
        }
        assertThat(outcomes).isNotEmpty().doesNotContain("");
    }

    @Provide
    Arbitrary<String> damaged() throws IOException {
        String sample = Files.readString(ResavedSampleTest.SAMPLE, ISO_8859_1);
        return Arbitraries.randomValue(random -> damage(sample, random));
    }

    private static String damage(String sample, Random random) {
        StringBuilder text = new StringBuilder(sample);
        for (int edits = 1 + random.nextInt(6); edits > 0; edits--) {
            int at = random.nextInt(text.length() + 1);
            switch (random.nextInt(8)) {
                case 0 -> text.setLength(at);
                case 1, 2 -> text.delete(at, at + random.nextInt(12));
                default -> text.insert(at, PIECES.get(random.nextInt(PIECES.size())));
            }
        }
        return text.toString();
    }
}
