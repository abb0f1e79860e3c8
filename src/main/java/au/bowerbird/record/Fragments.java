package au.bowerbird.record;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The messages that came before the one being mapped, which it may continue. */
@Internal
@FunctionalInterface
public interface Fragments {
    Fragments NONE = List::of;

    /** How far back a message's earlier fragments are sought, among its source's records. */
    int REACH = 200;

    /** The latest first. It is asked only for a message with an MSH-14 or a DSC. */
    List<byte[]> earlier();

    /** True for a readable message that has a DSC or an MSH-14. */
    static boolean mayBeOne(byte[] raw) {
        String end = new String(
                        raw, Math.max(0, raw.length - 512), Math.min(raw.length, 512), StandardCharsets.ISO_8859_1)
                .replace("\0", "");
        try {
            return (end.contains("DSC")
                            || Hl7Message.header(raw)
                                    .filter(header -> !header.msh().raw(14).isEmpty())
                                    .isPresent())
                    && !Hl7Message.read(raw).segments().isEmpty();
        } catch (Refusal unreadable) {
            return false;
        }
    }

    /** The message with all that it continues; itself, if it continues none of these. */
    default Hl7Message whole(Hl7Message last) {
        Deque<Hl7Message> chain = new ArrayDeque<>(List.of(last));
        for (byte[] raw : last.msh().raw(14).isEmpty() ? List.<byte[]>of() : earlier()) {
            Hl7Message first = chain.getFirst();
            Hl7Message earlier = Hl7Message.read(raw);
            if (first.continues(earlier)) {
                chain.addFirst(earlier);
            } else if (first.msh().text(14).isEmpty()
                    || (!earlier.isUnfinished()
                            && earlier.hasPointerOf(first, first.msh().text(14))
                            && !isResent(first, earlier))) {
                break; // a pointer that is used again must not reach back past the message that it ended
            }
        }
        List<Hl7Message> others =
                last.isUnfinished() ? earlier().stream().map(Hl7Message::read).collect(Collectors.toList()) : List.of();
        for (Hl7Message rest = restOf(last, others); rest != null; rest = restOf(rest, others)) {
            others.remove(rest);
            chain.addLast(rest);
        }
        return chain.stream().reduce((whole, next) -> next.after(whole)).orElseThrow();
    }

    /** The continuation that overtook a message. Pointers are used again, so it must be no other message's. */
    private static @Nullable Hl7Message restOf(Hl7Message first, List<Hl7Message> earlier) {
        for (Hl7Message rest : earlier) {
            if (rest.continues(first)) {
                boolean isAnothers =
                        (rest.msh().text(7).compareTo(first.msh().text(7)) < 0 && !repeatsItsVersion(rest, first))
                                || rest.first("PID")
                                        .filter(pid -> !first.first("PID")
                                                .map(own -> own.raw(3))
                                                .equals(Optional.of(pid.raw(3))))
                                        .isPresent()
                                || earlier.stream().anyMatch(other -> rest.continues(other) && !isResent(first, other));
                return isAnothers ? null : rest;
            }
        }
        return null;
    }

    private static boolean repeatsItsVersion(Hl7Message rest, Hl7Message first) {
        return rest.first("OBR")
                .filter(obr -> !obr.raw(22).isEmpty()
                        && first.segments().stream()
                                .anyMatch(own -> own.is("OBR")
                                        && own.raw(3).equals(obr.raw(3))
                                        && own.raw(22).equals(obr.raw(22))))
                .isPresent();
    }

    private static boolean isResent(Hl7Message message, Hl7Message earlier) {
        return message.controlId().equals(earlier.controlId());
    }
}
