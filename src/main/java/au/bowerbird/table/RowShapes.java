package au.bowerbird.table;

import au.bowerbird.meaning.Identifiers;
import au.bowerbird.source.Column;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/** How a table's rows look, so that a note in no known words is still not taken for a patient. */
final class RowShapes {
    private static final Pattern ORDINARY_WORD = Pattern.compile("\\p{Lu}\\p{Ll}{2}");
    /** Unlike a tally, such as "1M 1F". */
    private static final Pattern ONE_ANSWER = Pattern.compile("\\D++|\\D*+\\d++(?:\\.0)?\\D*+");

    private static final int MOST_PREFIXES = 3;
    private static final int MOST_SHAPES = 8;
    private static final Pattern RUN = Pattern.compile("(\\d+)|\\p{L}+");

    private final Header header;
    /** The letters before the digits of each number. */
    private final Multiset<String> prefixes = HashMultiset.create();

    /** Rows by the shape of their number, such as 9A for 4WEST: all of them, those that are personal, and those with a sex. */
    private final Multiset<String> shapes = HashMultiset.create();

    private final Multiset<String> personalShapes = HashMultiset.create();
    private final Multiset<String> sexedShapes = HashMultiset.create();

    private int numbered;
    private int worded;
    private int personal;

    RowShapes(Header header) {
        this.header = header;
    }

    void add(Line line) {
        String key = keyOf(line);
        worded += isWording(key) ? 1 : 0;
        personal += isPersonal(line) ? 1 : 0;
        if (Cells.looksLikeNumber(key)) {
            numbered++;
            if (shapes.elementSet().size() <= MOST_SHAPES) {
                String shape = shapeOf(key);
                shapes.add(shape);
                personalShapes.add(shape, isPersonal(line) ? 1 : 0);
                sexedShapes.add(shape, header.showsASex(line) ? 1 : 0);
            }
            if (prefixes.elementSet().size() <= MOST_PREFIXES) {
                prefixes.add(prefixOf(key));
            }
        }
    }

    /** Ask this after the last row is added. */
    boolean mayBeANote(Line line, boolean isAfterAGap) {
        String key = keyOf(line);
        boolean isUnlike = 2 * numbered >= worded && isWording(key);
        if (personal > 0
                && !isPersonal(line)
                && !isOfAnIndex()
                && (hasACodeOfItsOwn(key) || isACount(key) || hasAShapeOfItsOwn(line))) {
            return true;
        } else if (isASecondLine(line)) {
            return true;
        } else if (header.showsABirthDate(line)) {
            return isUnlike && ORDINARY_WORD.matcher(key).lookingAt();
        }
        return isUnlike
                || header.places(Column.FAMILY_NAME).stream().map(line::cell).anyMatch(StringUtils::isNumeric)
                || (isAfterAGap && isBare(line));
    }

    /** Whether the value is a code among plain numbers, as a report's own code RPT001 would be. */
    private boolean hasACodeOfItsOwn(String key) {
        return Cells.looksLikeNumber(key)
                && !prefixOf(key).isEmpty()
                && prefixes.count(prefixOf(key)) == 1
                && prefixes.elementSet().size() > 1
                && prefixes.elementSet().size() <= MOST_PREFIXES;
    }

    /** Whether the value is the count of the rows above it, with or without the header and its own row. */
    private boolean isACount(String key) {
        return 2 * personal >= numbered && Math.abs(NumberUtils.toLong(key, -2) - numbered) <= 1;
    }

    private boolean hasAShapeOfItsOwn(Line line) {
        return 2 * personal > numbered
                && Cells.looksLikeNumber(keyOf(line))
                && !header.showsABirthDate(line)
                && shapes.elementSet().size() <= MOST_SHAPES
                && !personalShapes.contains(shapeOf(keyOf(line)));
    }

    /** Each patient with a sex has one more row, with none and with another kind of number, such as a bed's. */
    private boolean isASecondLine(Line line) {
        return sexedShapes.elementSet().size() == 1
                && shapes.elementSet().size() == 2
                && sexedShapes.size() > 1
                && 2 * sexedShapes.size() == numbered
                && shapes.count(shapeOf(keyOf(line))) == sexedShapes.size()
                && !sexedShapes.contains(shapeOf(keyOf(line)));
    }

    /** A note may fill the surname and the birth date, but seldom these. */
    private boolean isPersonal(Line line) {
        return Stream.of(Column.SEX, Column.GENDER)
                        .flatMap(column -> header.places(column).stream())
                        .anyMatch(place ->
                                ONE_ANSWER.matcher(line.cell(place).strip()).matches())
                || header.places(Column.GIVEN_NAMES).stream()
                        .anyMatch(place -> line.cell(place).chars().anyMatch(Character::isLetter));
    }

    private boolean isBare(Line line) {
        return header.has(Column.BIRTH_DATE)
                && header.used().size() > 3
                && line.filled().size() == 2
                && !isOfAnIndex();
    }

    /**
     * Whether the table is a patient index. The merged rows of one say next to nothing, and may have the numbers of an
     * old system.
     */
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

    private static String shapeOf(String number) {
        return RUN.matcher(number).replaceAll(run -> run.group(1) != null ? "9" : "A");
    }

    private static String prefixOf(String number) {
        return number.substring(0, Math.max(0, StringUtils.indexOfAny(number, "0123456789")));
    }
}
