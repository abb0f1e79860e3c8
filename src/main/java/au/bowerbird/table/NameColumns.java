package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Entries;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Column;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.jspecify.annotations.Nullable;

/** The name columns to the official name, the name to use, the maiden name and any other. */
record NameColumns(RowValues row) {
    private static final Pattern NUMBER_OR_YES = Pattern.compile("(?i)y|yes|true|\\p{L}{0,3}[\\d-]*[1-9]\\d*");
    private static final Pattern NO = Pattern.compile("(?i)n|false|0");

    List<Entries<HumanName>> names() {
        List<Entries<HumanName>> names = new ArrayList<>();
        HumanName main = main();
        add(
                names,
                main,
                row.words(Column.NAME_USE).isEmpty() ? NameUse.OFFICIAL : useIn(Column.NAME_USE),
                mainColumn());
        HumanName usual = new HumanName().setFamily(row.optionalWords(Column.PREFERRED_FAMILY_NAME));
        ifGiven(row.optionalWords(Column.PREFERRED_NAME), usual::addGiven);
        add(names, usual, NameUse.USUAL, Column.PREFERRED_NAME);
        add(
                names,
                new HumanName().setFamily(row.optionalWords(Column.MAIDEN_NAME)),
                NameUse.MAIDEN,
                Column.MAIDEN_NAME);
        add(names, other(main), useIn(Column.OTHER_NAME_USE), Column.OTHER_NAME);
        return names;
    }

    /** Reads a row that only gives another name of some patient. */
    List<Entries<HumanName>> asAlias() {
        List<Entries<HumanName>> names = new ArrayList<>();
        NameUse use = useIn(Column.NAME_USE);
        add(names, main(), use == NameUse.OFFICIAL ? null : use, mainColumn());
        return names;
    }

    private Column mainColumn() {
        return row.header().has(Column.FULL_NAME) ? Column.FULL_NAME : Column.FAMILY_NAME;
    }

    private HumanName main() {
        if (row.first(Column.FAMILY_NAME).strip().equals("NULL")) {
            row.findings()
                    .leftOut(
                            row.field(Column.FAMILY_NAME),
                            "NULL is read as an empty cell; write Null if it is the name");
        }
        HumanName name = new HumanName().setFamily(row.words(Column.FAMILY_NAME));
        ifGiven(row.words(Column.GIVEN_NAMES), name::addGiven);
        String whole = row.words(Column.FULL_NAME);
        if (!whole.isEmpty() && (name.hasGiven() || !splitAtComma(name, whole))) {
            name.setFamily(whole);
            row.findings()
                    .irregular(
                            row.field(Column.FULL_NAME),
                            "the name is not in the form 'Family, Given', so all of it is kept as the family name");
        }
        if (!name.isEmpty()) {
            ifGiven(row.optionalWords(Column.MIDDLE_NAMES), name::addGiven);
            ifGiven(row.optionalWords(Column.TITLE), name::addPrefix);
            ifGiven(row.optionalWords(Column.SUFFIX), name::addSuffix);
        }
        return name;
    }

    private HumanName other(HumanName main) {
        HumanName name = new HumanName();
        String whole = row.optionalWords(Column.OTHER_NAME);
        if (NUMBER_OR_YES.matcher(whole).matches()) {
            throw new Refusal(
                    Refusal.Reason.BAD_VALUE,
                    row.field(Column.OTHER_NAME),
                    Findings.quote(whole)
                            + " is no name, so the row may be another patient's alias; if this column holds that patient's number, say alias-of under table.columns in the source file");
        } else if (whole.isEmpty() || NO.matcher(whole).matches() || splitAtComma(name, whole)) {
            return name;
        }
        String ending = " " + main.getFamily();
        int start = whole.length() - ending.length();
        return main.hasFamily() && whole.regionMatches(true, start, ending, 0, ending.length())
                ? name.addGiven(whole.substring(0, start)).setFamily(whole.substring(start + 1))
                : name.setText(whole);
    }

    /** Only a comma says which part is the family name. */
    private static boolean splitAtComma(HumanName name, String whole) {
        String[] parts = whole.split(" ?, ?", -1);
        boolean splits = parts.length == 2 && !parts[0].isEmpty() && !parts[1].isEmpty();
        if (splits) {
            name.setFamily(parts[0]).addGiven(parts[1]);
        }
        return splits;
    }

    private @Nullable NameUse useIn(Column column) {
        String sent = row.code(column, "name-use");
        CodeTable.Term use = row.source().table("name-use").find(sent);
        if (use == null && !sent.isEmpty()) {
            row.findings().unmapped(row.field(column), "name-use", sent, "the name is kept as a further one");
        }
        return use == null || use.isAsSent() ? null : NameUse.fromCode(use.code());
    }

    private static void ifGiven(String words, Consumer<String> use) {
        if (!words.isEmpty()) {
            use.accept(words);
        }
    }

    private void add(List<Entries<HumanName>> names, HumanName name, @Nullable NameUse use, Column column) {
        if (!name.isEmpty() || row.clears(column)) {
            names.add(new Entries<>(
                    slotOf(name, use), name.isEmpty() ? List.of() : List.of(name.setUse(use)), row.field(column)));
        }
    }

    /** A patient has any number of other names, in any number of rows, so each has a slot of its own, spelt in letters. */
    private static String slotOf(HumanName name, @Nullable NameUse use) {
        if (use == NameUse.OFFICIAL || use == NameUse.TEMP) {
            return "name";
        } else if (use == NameUse.USUAL || use == NameUse.MAIDEN) {
            return use.toCode();
        }
        String words = name.getNameAsSingleString().toLowerCase(Locale.ROOT);
        StringBuilder slot = new StringBuilder("alias-");
        Hashing.crc32()
                .hashString(words, UTF_8)
                .toString()
                .chars()
                .forEach(hex -> slot.append((char) ('a' + Character.digit(hex, 16))));
        return slot.toString();
    }
}
