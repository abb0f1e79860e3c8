package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.AckPolicy;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes acknowledgements, in the mode that the sender asks for and in its own version and delimiters. */
public final class Acks {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyyMMddHHmmssZ");
    private static final Pattern LOCATION = Pattern.compile("([A-Z][A-Z0-9]{2})(?:-(\\d+).*)?");
    private static final byte[] NO_HEADER = "MSH|^~\\&|||||||||P|2.5".getBytes(UTF_8);

    private final Hl7Message message;
    private final Delimiters delimiters;

    private Acks(Hl7Message message) {
        this.message = message;
        this.delimiters = message.delimiters();
    }

    /** The answer to bytes that may not be HL7 at all. */
    public static Optional<byte[]> reply(
            byte[] raw, @Nullable Refusal refusal, AckPolicy policy, ZonedDateTime now, String ownControlId) {
        return reply(
                Hl7Message.header(raw).orElseGet(() -> Hl7Message.read(NO_HEADER)), refusal, policy, now, ownControlId);
    }

    /**
     * The answer to a message.
     *
     * @param refusal absent when the message is safely stored
     * @return nothing when the sender wants no answer
     */
    public static Optional<byte[]> reply(
            Hl7Message message, @Nullable Refusal refusal, AckPolicy policy, ZonedDateTime now, String ownControlId) {
        Acks acks = new Acks(message);
        return acks.code(refusal, policy).map(code -> acks.write(code, refusal, now, ownControlId));
    }

    /** The application ACK that follows a commit ACK, if the message asks for both and was accepted. */
    @Internal
    public static Optional<byte[]> second(Hl7Message message, ZonedDateTime now, String ownControlId) {
        Acks acks = new Acks(message);
        return acks.code(null, AckPolicy.BOTH)
                .filter(first -> first.equals("CA") && isDue(message.msh().code(16), null))
                .map(first -> acks.write(applicationCode(null), null, now, ownControlId));
    }

    /**
     * A message gets one ACK unless its source asks for more, since a sender would take a second for the next
     * message's. The accept ACK has priority.
     */
    private Optional<String> code(@Nullable Refusal refusal, AckPolicy policy) {
        String accept = message.msh().code(15);
        String application = message.msh().code(16);
        if (policy == AckPolicy.NEVER) {
            return Optional.empty();
        }
        if (policy == AckPolicy.ORIGINAL || (!isCondition(accept) && !isCondition(application))) {
            return Optional.of(applicationCode(refusal));
        }
        if (!isDue(accept, refusal) && isDue(application, refusal)) {
            return Optional.of(applicationCode(refusal));
        }
        boolean due = isDue(accept, refusal) || !isCondition(accept) || policy == AckPolicy.ALWAYS;
        return due ? Optional.of(acceptCode(refusal)) : Optional.empty();
    }

    private static boolean isCondition(String condition) {
        return Set.of("AL", "NE", "ER", "SU").contains(condition);
    }

    private static boolean isDue(String condition, @Nullable Refusal refusal) {
        return condition.equals("AL") || condition.equals(refusal == null ? "SU" : "ER");
    }

    private static String applicationCode(@Nullable Refusal refusal) {
        if (refusal == null) {
            return "AA";
        }
        boolean notContent =
                refusal.reason() == Refusal.Reason.UNAVAILABLE || refusal.reason() == Refusal.Reason.UNREADABLE;
        return notContent || isUnsupported(refusal) ? "AR" : "AE";
    }

    private static String acceptCode(@Nullable Refusal refusal) {
        if (refusal == null) {
            return "CA";
        }
        return isUnsupported(refusal) ? "CR" : "CE";
    }

    private static boolean isUnsupported(Refusal refusal) {
        return switch (refusal.reason()) {
            case UNSUPPORTED_TYPE, UNSUPPORTED_EVENT, UNSUPPORTED_PROCESSING_ID, UNSUPPORTED_VERSION -> true;
            default -> false;
        };
    }

    private byte[] write(String code, @Nullable Refusal refusal, ZonedDateTime now, String ownControlId) {
        Segment msh = message.msh();
        String version = message.version().isEmpty() ? "2.5" : message.version();
        String event = delimiters.escape(message.event());
        String type = version.compareTo("2.2") < 0
                ? "ACK"
                : version.compareTo("2.3.1") < 0 ? components("ACK", event) : components("ACK", event, "ACK");
        String enhanced = code.startsWith("C") || isCondition(msh.code(16)) ? "NE" : "";
        StringBuilder ack = new StringBuilder(segment(
                "MSH",
                msh.raw(2),
                msh.raw(5),
                msh.raw(6),
                msh.raw(3),
                msh.raw(4),
                TIME.format(now),
                "",
                type,
                delimiters.escape(ownControlId),
                msh.raw(11).isEmpty() ? "P" : msh.raw(11),
                msh.raw(12).isEmpty() ? version : msh.raw(12),
                "",
                "",
                enhanced,
                enhanced,
                "",
                msh.raw(18)));
        if (refusal == null) {
            ack.append(segment("MSA", code, msh.raw(10)));
        } else {
            String text = delimiters.escape(refusal.field() + ": " + refusal.getMessage());
            ack.append(segment("MSA", code, msh.raw(10), version.compareTo("2.7") < 0 ? text : ""));
            ack.append(error(refusal, text, version));
        }
        return ack.toString().getBytes(delimiters.charset());
    }

    private String error(Refusal refusal, String text, String version) {
        Matcher location = LOCATION.matcher(refusal.field());
        String segment = location.matches() ? location.group(1) : "";
        String occurrence = segment.isEmpty() ? "" : "1";
        String field = segment.isEmpty() ? "" : requireNonNullElse(location.group(2), "");
        List<String> condition = condition(refusal.reason());
        if (version.compareTo("2.5") < 0) {
            return segment(
                    "ERR",
                    components(
                            segment,
                            occurrence,
                            field,
                            String.join(String.valueOf(delimiters.subcomponent()), condition)));
        }
        return segment(
                "ERR",
                "",
                components(segment, occurrence, field),
                components(condition.toArray(String[]::new)),
                "E",
                "",
                "",
                "",
                text);
    }

    /** HL7 table 0357. */
    private static List<String> condition(Refusal.Reason reason) {
        String entry =
                switch (reason) {
                    case UNREADABLE -> "100 Segment sequence error";
                    case MISSING_FIELD -> "101 Required field missing";
                    case BAD_VALUE, INVALID -> "102 Data type error";
                    case TOO_LARGE -> "104 Value too long";
                    case UNSUPPORTED_TYPE -> "200 Unsupported message type";
                    case UNSUPPORTED_EVENT -> "201 Unsupported event code";
                    case UNSUPPORTED_PROCESSING_ID -> "202 Unsupported processing id";
                    case UNSUPPORTED_VERSION -> "203 Unsupported version id";
                    case AMBIGUOUS_PATIENT -> "205 Duplicate key identifier";
                    case UNAVAILABLE -> "207 Application internal error";
                };
        return List.of(entry.substring(0, 3), entry.substring(4), "HL70357");
    }

    private String segment(String... fields) {
        return joined(delimiters.field(), fields.length > 2 && fields[0].equals("MSA") ? 3 : 1, fields) + "\r";
    }

    private String components(String... parts) {
        return joined(delimiters.component(), 1, parts);
    }

    private static String joined(char separator, int atLeast, String... parts) {
        int count = parts.length;
        while (count > atLeast && parts[count - 1].isEmpty()) {
            count--;
        }
        return String.join(String.valueOf(separator), Arrays.asList(parts).subList(0, count));
    }
}
