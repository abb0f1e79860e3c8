package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Acks;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Hl7Stream;
import au.bowerbird.hl7.Segment;
import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.source.AckPolicy;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the messages in files over one MLLP connection, waiting for each ACK that a message asks for. */
final class Sender implements AutoCloseable {
    private static final Duration LAST_ANSWERS = Duration.ofSeconds(2);

    /** An answer, with one segment on each line. */
    record Ack(String text, Optional<Segment> msa) {
        boolean positive() {
            return code().matches("[AC]A");
        }

        String code() {
            return msa.map(segment -> segment.code(1)).orElse("");
        }

        String controlId() {
            return msa.map(segment -> segment.text(2)).orElse("");
        }
    }

    private final MllpClient client;
    private final Consumer<Ack> acks;

    /** The control ids of messages that did not ask for an ACK, though they may yet get one. */
    private final Set<String> unawaited = new HashSet<>();

    /** The control id of the last message, if it asks for an application ACK after its commit ACK. */
    private @Nullable String mayGetASecond;

    Sender(MllpClient client, Consumer<Ack> acks) {
        this.client = client;
        this.acks = acks;
    }

    /** Returns how many messages the file held. */
    int send(Path file) throws IOException {
        int count = 0;
        try (var messages = new Hl7Stream(Files.newInputStream(file), Integer.MAX_VALUE - 1)) {
            for (byte[] message = messages.next(); message != null; message = messages.next(), count++) {
                client.send(withCarriageReturns(message));
                var controlId =
                        Hl7Message.header(message).map(Hl7Message::controlId).orElse("");
                if (Acks.reply(message, null, AckPolicy.AS_ASKED, ZonedDateTime.now(ZoneOffset.UTC), "")
                        .isPresent()) {
                    awaitAck(controlId);
                    mayGetASecond = Hl7Message.header(message)
                                    .flatMap(header -> Acks.second(header, ZonedDateTime.now(ZoneOffset.UTC), ""))
                                    .isPresent()
                            ? controlId
                            : null;
                } else {
                    unawaited.add(controlId);
                }
            }
        }
        return count;
    }

    private void awaitAck(String controlId) throws IOException {
        boolean isAnothers;
        do {
            var ack = receive();
            isAnothers = (ack.code().equals("AA") && ack.controlId().equals(mayGetASecond))
                    || (!ack.controlId().equals(controlId) && unawaited.remove(ack.controlId()));
            mayGetASecond = null;
        } while (isAnothers);
    }

    private Ack receive() throws IOException {
        var raw = client.receive();
        Optional<Segment> msa;
        try {
            msa = Hl7Message.read(raw).first("MSA");
        } catch (Refusal notHl7) {
            msa = Optional.empty();
        }
        var ack = new Ack(new String(raw, UTF_8).strip().replaceAll("[\r\n]+", "\n"), msa);
        acks.accept(ack);
        return ack;
    }

    /** Editors save files with line feeds, which most receivers refuse. */
    private static byte[] withCarriageReturns(byte[] message) {
        var text = new String(message, ISO_8859_1).replace("\r\n", "\r");
        return (text.contains("\r") ? text : text.replace('\n', '\r')).getBytes(ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        try (client) {
            client.finishSending(LAST_ANSWERS);
            Optional.ofNullable(mayGetASecond).ifPresent(unawaited::add);
            while (!unawaited.isEmpty()) {
                unawaited.remove(receive().controlId());
            }
        } catch (EOFException | SocketTimeoutException noMoreAnswers) {
            unawaited.clear();
        }
    }
}
