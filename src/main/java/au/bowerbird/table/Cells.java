package au.bowerbird.table;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Undoes what spreadsheets and databases do to a cell's text, and recognises what cannot be undone. */
final class Cells {
    private static final Set<String> NULLS = Set.of(
            "NULL",
            "null",
            "\\N",
            "(null)",
            "(NULL)",
            "<null>",
            "<NULL>",
            "[NULL]",
            "NaN",
            "NaT",
            "nan",
            "<NA>",
            "#N/A",
            "(blank)",
            "0000-00-00",
            "0000-00-00 00:00:00");
    private static final Set<String> FILLERS = Set.of("n/a", "-", "--", ".", "?", "–", "—");
    private static final Set<String> WORDS_FOR_NOTHING = Set.of("na", "nil", "none", "null", "unknown", "undefined");
    private static final Pattern INVISIBLE =
            Pattern.compile("\\e\\[[\\d;]*m|[\\u200B\\u200E\\u200F\\u2060\\uFEFF\\u00AD\\uFFFE\\uFFFF]");
    private static final Pattern SPACES = Pattern.compile("[\\p{Z}\\p{Cc}]+");
    /** Ways to make a spreadsheet keep a cell as text, and a whole number that passed through a float. */
    private static final Pattern WRAPPED = Pattern.compile("=\"([^\"]*)\"|'([\\d=+@-].*)(?<!')|(\\d+)\\.0+");

    private static final Pattern ERROR =
            Pattern.compile("#(?:REF!|VALUE!|NAME\\?|DIV/0!|NUM!|NULL!|SPILL!|ERROR!|#+)|=[A-Za-z].*|-?inf");
    private static final Pattern EXPONENT = Pattern.compile("\\d(?:[.,]\\d+[Ee]\\+?|[Ee]\\+)\\d{1,3}");
    private static final Pattern GARBLED = Pattern.compile("Ã[\u0080-\u00BF]|â€|á[º»]|\\p{L}\\?+\\p{L}");

    private static final Pattern DATA = Pattern.compile("\\d{3}|\\w@\\w|^\\d[\\d ./:-]*$|\\d[/-]\\w{1,3}[/-]\\d");
    private static final Pattern PROSE =
            Pattern.compile("\\p{L}{4} | \\p{L}{2}|\\p{L}[.:,] |:$|\\(\\d+\\)|^\\d\\d?/\\d\\d?/\\d");
    private static final Pattern DIGIT = Pattern.compile("\\d");
    /** What a form gets for a further name or a line of an address, when there is none. */
    private static final Pattern STAND_IN = Pattern.compile(
            "(?i)\\W*+((?-i:NA|na)|nil|none|null|no|nmn|nmi|unk|unknown|undefined|tb[acd]|xx+|same|ditto|declined|(same )?as above|same as .*"
                    + "|(unknown\\W+)?(not|none|no) (known|stated|given|provided|recorded|specified|applicable|available|supplied|asked|preference"
                    + "|middle name|address))\\W*+");

    private Cells() {}

    /** A number, a date or an email address, which a header seldom is. */
    static boolean looksLikeData(String cell) {
        return DATA.matcher(cell).find();
    }

    /** True of 501, A-12 or "UR 501", but not of "Page 1 of 2". */
    static boolean looksLikeNumber(String cell) {
        return StringUtils.isNumeric(cell)
                || (hasDigit(cell) && !PROSE.matcher(cell).find());
    }

    static boolean hasDigit(String cell) {
        return DIGIT.matcher(cell).find();
    }

    static boolean isStandIn(String cell) {
        return STAND_IN.matcher(cell).matches();
    }

    /** Puts the cell on one line, with single spaces. */
    static String clean(String raw) {
        String text = raw.strip();
        if (!isPlain(text)) {
            String visible = INVISIBLE.matcher(text).replaceAll("");
            text = Normalizer.normalize(
                    narrow(SPACES.matcher(visible).replaceAll(" ").strip()), Normalizer.Form.NFC);
        }
        if (text.startsWith("=") || text.startsWith("'") || text.contains(".0")) {
            Matcher wrapped = WRAPPED.matcher(text);
            return wrapped.matches() ? wrapped.replaceFirst("$1$2$3").strip() : text;
        }
        return text;
    }

    /** A database's or a program's way to write "no value". */
    static boolean isNull(String cell) {
        return NULLS.contains(cell);
    }

    /** What people type into a cell that they cannot fill. */
    static boolean isFiller(String cell) {
        return FILLERS.contains(cell.toLowerCase(Locale.ROOT));
    }

    /**
     * Whether the cell is a word for no value. Such a word cannot be a number or a date, but it could be a name or an
     * answer.
     */
    static boolean isWordForNothing(String cell) {
        return WORDS_FOR_NOTHING.contains(cell.toLowerCase(Locale.ROOT));
    }

    static boolean isError(String cell) {
        return ERROR.matcher(cell).matches();
    }

    static boolean hasExponent(String cell) {
        return EXPONENT.matcher(cell).matches();
    }

    /** The digits of a number like 2.123456701E+09; empty if it has lost some, as 2.12E+09 has. */
    static String allDigits(String withExponent) {
        BigDecimal number = new BigDecimal(withExponent.replace(',', '.'));
        return number.stripTrailingZeros().scale() == 0 ? number.toBigInteger().toString() : "";
    }

    /** True for text that an earlier program read or saved in the wrong encoding. */
    static boolean looksGarbled(String cell) {
        return GARBLED.matcher(cell).find();
    }

    private static boolean isPlain(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
                return false;
            }
        }
        return !text.contains("  ");
    }

    /** Full-width letters and digits, as East Asian keyboards type them. */
    private static String narrow(String text) {
        StringBuilder narrow = new StringBuilder(text.length());
        text.chars().forEach(c -> narrow.append((char) (c >= '！' && c <= '～' ? c - '！' + '!' : c)));
        return narrow.toString();
    }
}
