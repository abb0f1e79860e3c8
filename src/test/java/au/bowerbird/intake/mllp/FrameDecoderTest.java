package au.bowerbird.intake.mllp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.intake.Allowance;
import au.bowerbird.intake.Frame;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** In these streams, &lt; is the start byte and &gt; the end byte. */
class FrameDecoderTest {
    private static final int LIMIT = 100_000;

    private final Allowance allowance = new Allowance(LIMIT, LIMIT);

    @Test
    void noiseBetweenFramesIsSkipped() {
        assertThat(decode("hello<MSH|1>\r\n\0\0<MSH|2>\r<MSH|3>\rbye")).containsExactly("MSH|1", "MSH|2", "MSH|3");
    }

    @Test
    void aLineFeedOrTheNextFrameMayFollowTheEndByte() {
        assertThat(decode("<MSH|1>\n<MSH|2><MSH|3>\r")).containsExactly("MSH|1", "MSH|2", "MSH|3");
    }

    @Test
    void strayFramingBytesInTextAreData() {
        assertThat(decode("<MSH|one<two>three<>\r")).containsExactly("MSH|one<two>three<");
    }

    @Test
    void aFrameCutShortIsNeverTakenForAMessage() {
        assertThat(decode("<MSH|1<MSH|2>\r<MSH|3|PID")).containsExactly("abandoned", "MSH|2", "UNREADABLE");
    }

    @Test
    void aFrameAtTheLimitIsTakenAndOneByteMoreIsRefused() {
        var largest = "x".repeat(LIMIT);

        assertThat(decode("<" + largest + ">\r<" + largest + "x>\r<" + largest + ">\r"))
                .containsExactly(largest, "TOO_LARGE", largest);
    }

    @Test
    void largeFramesShareTheirMemoryAndSmallOnesNeedNone() {
        var large = "<" + "x".repeat(LIMIT);
        var hogs = List.of(channel(), channel());
        hogs.forEach(hog -> write(hog, bytes(large)));

        assertThat(decode(large + ">\r<MSH|small>\r")).containsExactly("UNAVAILABLE", "MSH|small");

        hogs.forEach(FrameDecoderTest::finish);
        assertThat(decode(large + ">\r")).containsExactly(large.substring(1));
    }

    @Property(seed = "1", tries = 300)
    void howeverAMutatedStreamIsSplitItGivesTheSameAndTheNextFrameIsFound(@ForAll long seed) throws IOException {
        var random = new Random(seed);
        var stream = new StringBuilder();
        try (var samples = Files.list(Path.of("samples"))) {
            for (var sample : samples.filter(file -> file.toString().endsWith(".hl7"))
                    .sorted()
                    .toList()) {
                stream.append(bytes("<"))
                        .append(Files.readString(sample, ISO_8859_1))
                        .append(bytes(">\r"));
            }
        }
        for (int mutations = random.nextInt(30); mutations > 0; mutations--) {
            int at = random.nextInt(stream.length() + 1);
            var inserted = List.of("", "<", ">", ">\r", "<MSH", "\0", "\u00FF").get(random.nextInt(7));
            stream.replace(at, at + random.nextInt(40), bytes(inserted));
        }
        stream.append(bytes("<MSH|last>\r"));

        var split = channel();
        for (int at = 0, end; at < stream.length(); at = end) {
            end = Math.min(stream.length(), at + 1 + random.nextInt(1 << random.nextInt(9)));
            write(split, stream.substring(at, end));
        }
        var whole = channel();
        write(whole, stream.toString());

        assertThat(finish(split)).isEqualTo(finish(whole)).endsWith("MSH|last");
    }

    private List<String> decode(String stream) {
        var channel = channel();
        write(channel, bytes(stream));
        return finish(channel);
    }

    private EmbeddedChannel channel() {
        return new EmbeddedChannel(new FrameDecoder(allowance, "test"));
    }

    private static String bytes(String stream) {
        return stream.replace('<', '\u000B').replace('>', '\u001C');
    }

    private static void write(EmbeddedChannel channel, String bytes) {
        channel.writeInbound(Unpooled.copiedBuffer(bytes, ISO_8859_1));
    }

    /** Each frame's content, or the reason for its refusal. */
    private static List<String> finish(EmbeddedChannel channel) {
        channel.finish();
        var frames = new ArrayList<String>();
        for (var decoded : channel.inboundMessages()) {
            if (decoded instanceof Frame frame) {
                var content = new String(frame.raw(), ISO_8859_1)
                        .replace('\u000B', '<')
                        .replace('\u001C', '>');
                frames.add(
                        frame.refusal().map(refusal -> refusal.reason().name()).orElse(content));
                frame.close();
            } else {
                frames.add("abandoned");
            }
        }
        return frames;
    }
}
