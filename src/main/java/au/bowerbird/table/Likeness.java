package au.bowerbird.table;

import au.bowerbird.meaning.Identifiers;
import au.bowerbird.source.Column;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** How a table's rows look, so that a note in no known words is still not taken for a patient. */
final class Likeness {
    private static final Pattern ORDINARY_WORD = Pattern.compile("\\p{Lu}\\p{Ll}{2}");
    private static final int MOST_PREFIXES = 3;

    private final Header header;
    /** The letters before the digits of each number. */
    private final Multiset<String> prefixes = HashMultiset.create();

    private int numbered;
    private int worded;
    private int personal;

    Likeness(Header header) {
        this.header = header;
    }

    void add(Line line) {
        String key = keyOf(line);
        worded += isWording(key) ? 1 : 0;
        personal += isPersonal(line) ? 1 : 0;
        if (Cells.looksLikeNumber(key)) {
            numbered++;
            if (prefixes.elementSet().size() <= MOST_PREFIXES) {
                prefixes.add(prefixOf(key));
            }
        }
    }

    /** After the last row is added. */
    boolean mayBeANote(Line line, boolean isAfterAGap) {
        String key = keyOf(line);
        boolean isUnlike = 2 * numbered >= worded && isWording(key);
        if (hasACodeOfItsOwn(key) && personal > 0 && !isPersonal(line) && !isOfAnIndex()) {
            return true;
        } else if (header.showsABirthDate(line)) {
            return isUnlike && ORDINARY_WORD.matcher(key).lookingAt();
        }
        return isUnlike
                || header.places(Column.FAMILY_NAME).stream().map(line::cell).anyMatch(StringUtils::isNumeric)
                || (isAfterAGap && isBare(line));
    }

    /** As a report's own code, RPT001, has among plain numbers. */
    private boolean hasACodeOfItsOwn(String key) {
        return Cells.looksLikeNumber(key)
                && !prefixOf(key).isEmpty()
                && prefixes.count(prefixOf(key)) == 1
                && prefixes.elementSet().size() > 1
                && prefixes.elementSet().size() <= MOST_PREFIXES;
    }

    /** A note may fill the surname and the birth date, but seldom these. */
    private boolean isPersonal(Line line) {
        return Stream.of(Column.GIVEN_NAMES, Column.SEX, Column.GENDER)
                .flatMap(column -> header.places(column).stream())
                .anyMatch(place -> !line.cell(place).isBlank());
    }

    private boolean isBare(Line line) {
        return header.has(Column.BIRTH_DATE)
                && header.used().size() > 3
                && line.filled().size() == 2
                && !isOfAnIndex();
    }

    /** Its merged rows say next to nothing, and may have the numbers of an old system. */
    private boolean isOfAnIndex() {
        return header.has(Column.ALIAS_OF) || header.has(Column.MERGED_INTO);
    }

    private boolean isWording(String key) {
        return header.has(Column.RECORD_NUMBER)
                && !Cells.looksLikeNumber(key)
                && !Identifiers.isStandIn(key)
                && !Cells.isNull(key)
                && !Cells.isError(key);
    }

    private String keyOf(Line line) {
        return Cells.clean(line.cell(header.keyPlace()));
    }

    private static String prefixOf(String number) {
        return number.substring(0, Math.max(0, StringUtils.indexOfAny(number, "0123456789")));
    }
}
