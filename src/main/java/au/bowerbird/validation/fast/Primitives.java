package au.bowerbird.validation.fast;

import java.time.YearMonth;
import java.util.Set;
import org.hl7.fhir.utilities.OIDUtilities;
import org.hl7.fhir.utilities.UUIDUtilities;
import org.hl7.fhir.utilities.Utilities;

/** What the HL7 validator's own code asks of primitive values, beyond their types' patterns, or a little more. */
final class Primitives {
    private static final int LONGEST_TEXT = 1024 * 1024;
    private static final int LONGEST_TOKEN = 1000;

    /** The validator's calendar is Julian before this year. */
    private static final int FIRST_GREGORIAN_YEAR = 1583;

    /** Their patterns only limit white space. */
    private static final Set<String> TAKE_ANY_WORD = Set.of("code", "uri", "url", "canonical");

    private Primitives() {}

    static boolean isPlain(Profile type, String value) {
        return switch (type.type) {
                // The model writes the encoding from bytes, so it is well formed.
            case "base64Binary" -> true;
                // Their pattern, once the validator has corrected it, takes any text. Its parser drops a byte-order
                // mark.
            case "string", "markdown" -> value.length() <= LONGEST_TEXT && value.indexOf('\uFEFF') < 0;
            default -> value.length() <= LONGEST_TOKEN
                    && type.format != null
                    && ((TAKE_ANY_WORD.contains(type.type) && isOneWord(value))
                            || type.format.matcher(value).matches())
                    && isPlainToken(type.type, value);
        };
    }

    private static boolean isPlainToken(String type, String value) {
        return switch (type) {
            case "boolean", "id" -> true;
            case "code" -> hasNoOddSpace(value);
            case "uri", "url" -> isPlainUri(value);
            case "canonical" -> isPlainUri(value) && Utilities.isAbsoluteUrl(value);
            case "integer", "positiveInt", "unsignedInt" -> Utilities.isInteger(value);
            case "decimal" -> value.indexOf('e') < 0 && value.indexOf('E') < 0;
            case "date", "dateTime", "instant" -> isOnTheCalendar(value);
            case "time" -> value.length() == "hh:mm:ss".length();
            default -> false;
        };
    }

    private static boolean isOneWord(String value) {
        return value.indexOf(' ') < 0 && hasNoOddSpace(value);
    }

    private static boolean hasNoOddSpace(String value) {
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c < ' ' || c == '\uFEFF' || (c > '~' && Utilities.isWhitespace(c))) {
                return false;
            }
        }
        return true;
    }

    private static boolean isPlainUri(String uri) {
        if (uri.startsWith("urn:uuid:")) {
            return UUIDUtilities.isValidUUID(uri.substring("urn:uuid:".length()));
        }
        if (uri.startsWith("urn:oid:")) {
            String oid = uri.substring("urn:oid:".length());
            return OIDUtilities.isValidOID(oid) && oid.lastIndexOf('.') >= 4;
        }
        return hasNoOddSpace(uri) && !uri.startsWith("oid:") && !uri.startsWith("uuid:") && !uri.startsWith("#");
    }

    /**
     * Whether the date and time exist. The value must already match its pattern, which is yyyy-mm-ddThh:mm:ss and the
     * rest, or the start of that.
     */
    private static boolean isOnTheCalendar(String time) {
        int year = Integer.parseInt(time, 0, 4, 10);
        if (year < FIRST_GREGORIAN_YEAR || time.startsWith(":60", 16)) {
            return false;
        }
        return time.length() < 10
                || YearMonth.of(year, Integer.parseInt(time, 5, 7, 10)).isValidDay(Integer.parseInt(time, 8, 10, 10));
    }
}
