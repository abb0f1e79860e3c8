package au.bowerbird.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Converted;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An ACK is decided from a message's keys alone, so they and any refusal must be those of its whole mapping. */
class QuickAdmissionTest {
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null, Converted.ADDED_TYPES));

    @Test
    void givesTheKeysOrTheRefusalOfEveryStorysMessages() throws IOException {
        List<String> messages = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/cases"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".stories")).toList()) {
                String segments = Files.readString(file)
                        .lines()
                        .filter(line -> line.matches("[A-Z][A-Z0-9]{2}\\|.*"))
                        .collect(Collectors.joining("\r"));
                Stream.of(segments.split("\r(?=MSH)", -1))
                        .filter(text -> text.startsWith("MSH"))
                        .forEach(messages::add);
            }
        }
        messages.addAll(messages.stream()
                .map(text -> text.replaceFirst("\r(MRG|PID)[^\r]*", ""))
                .toList());

        assertThat(messages).hasSizeGreaterThan(200).allSatisfy(text -> {
            byte[] raw = text.getBytes(UTF_8);
            assertThat(outcome(() -> MAPPER.admitQuickly(Hl7Message.read(raw), Mappings.DEFAULT)))
                    .isEqualTo(outcome(() -> MAPPER.admit(Hl7Message.read(raw)).map(Changes::keys)));
        });
    }

    private static Object outcome(Supplier<Object> admission) {
        try {
            return admission.get();
        } catch (Refusal refusal) {
            return refusal.field() + ": " + refusal.getMessage();
        }
    }
}
