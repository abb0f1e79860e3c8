package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Converted;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.AckPolicy;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import org.hl7.fhir.r4.model.Patient;

/** Cut and mutated forms of the samples give a result or a named refusal, and never a crash. */
class DamagedMessagesTest {
    private static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), Pid8.SEX_AT_BIRTH);
    private static final List<String> NOISE = List.of(
            "|", "^", "~", "\\", "&", "\"\"", "\r", "\n", " ", "\u0000", "\u00FF", "-", ".", "9", "|||", "\\X", "MSH|",
            "PID|", "OBR|", "D", "\u001C");

    @net.jqwik.api.Property(tries = 3000, seed = "2575")
    void aDamagedMessageIsAppliedOrRefused(@ForAll("damaged") String message) throws IOException {
        byte[] raw = message.getBytes(ISO_8859_1);
        Refusal refusal = null;
        try (Hl7Stream stream = new Hl7Stream(new ByteArrayInputStream(raw))) {
            Workspace workspace =
                    new Workspace(new au.bowerbird.merge.MemoryTarget(), Checker.NONE, new Workspace.Options(true));
            for (byte[] one; (one = stream.next()) != null; ) {
                workspace.apply(
                        new Mapper(MAPPINGS).map(new Incoming(Format.HL7, one, Mappings.DEFAULT), new Findings()),
                        new Findings());
            }
            assertThat(workspace.writes())
                    .allMatch(write ->
                            Converted.VALIDATOR.check(write.resource(), null).isEmpty()
                                    || !(write.resource() instanceof Patient));
        } catch (Refusal named) {
            assertThat(named.field()).matches("[A-Z0-9]{3}(-\\d+)?");
            refusal = named;
        }
        byte[] ack = Acks.reply(raw, refusal, AckPolicy.ORIGINAL, ZonedDateTime.parse("2026-03-01T00:00:00Z"), "1")
                .orElseThrow();

        assertThat(new String(ack, ISO_8859_1)).containsPattern("\rMSA." + (refusal == null ? "AA" : "A[ER]"));
    }

    @Provide
    Arbitrary<String> damaged() throws IOException {
        List<String> samples = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("samples"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".hl7"))
                    .sorted()
                    .toList()) {
                samples.add(Files.readString(file, ISO_8859_1));
            }
        }
        return Arbitraries.randomValue(random -> damage(samples.get(random.nextInt(samples.size())), random));
    }

    private static String damage(String sample, Random random) {
        StringBuilder text = new StringBuilder(sample);
        for (int edits = 1 + random.nextInt(6); edits > 0 && !text.isEmpty(); edits--) {
            int at = random.nextInt(text.length());
            switch (random.nextInt(8)) {
                case 0 -> text.setLength(at);
                case 1, 2 -> text.delete(at, at + 1 + random.nextInt(12));
                default -> text.insert(at, NOISE.get(random.nextInt(NOISE.size())));
            }
        }
        return text.toString();
    }
}
