package au.bowerbird.table;

import au.bowerbird.change.Entries;
import au.bowerbird.source.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;

/** The name columns to the official name, the name to use and the maiden name. */
record NameColumns(RowValues row) {
    List<Entries<HumanName>> names() {
        List<Entries<HumanName>> names = new ArrayList<>();
        add(
                names,
                "name",
                official(),
                NameUse.OFFICIAL,
                row.header().has(Column.FULL_NAME) ? Column.FULL_NAME : Column.FAMILY_NAME);
        HumanName usual = new HumanName().setFamily(row.words(Column.PREFERRED_FAMILY_NAME));
        ifGiven(Column.PREFERRED_NAME, usual::addGiven);
        add(names, "usual", usual, NameUse.USUAL, Column.PREFERRED_NAME);
        add(
                names,
                "maiden",
                new HumanName().setFamily(row.words(Column.MAIDEN_NAME)),
                NameUse.MAIDEN,
                Column.MAIDEN_NAME);
        return names;
    }

    private HumanName official() {
        if (row.first(Column.FAMILY_NAME).strip().equals("NULL")) {
            row.findings()
                    .leftOut(
                            row.field(Column.FAMILY_NAME),
                            "NULL is read as an empty cell; write Null if it is the name");
        }
        HumanName name = new HumanName().setFamily(row.words(Column.FAMILY_NAME));
        ifGiven(Column.GIVEN_NAMES, name::addGiven);
        ifGiven(Column.FULL_NAME, whole -> addWhole(name, whole));
        if (!name.isEmpty()) {
            ifGiven(Column.MIDDLE_NAMES, name::addGiven);
            ifGiven(Column.TITLE, name::addPrefix);
            ifGiven(Column.SUFFIX, name::addSuffix);
        }
        return name;
    }

    /** Only a comma says which part is the family name. */
    private void addWhole(HumanName name, String whole) {
        String[] parts = whole.split(" ?, ?", -1);
        if (parts.length == 2 && !parts[0].isEmpty() && !parts[1].isEmpty() && !name.hasGiven()) {
            name.setFamily(parts[0]).addGiven(parts[1]);
        } else {
            name.setFamily(whole);
            row.findings()
                    .irregular(
                            row.field(Column.FULL_NAME),
                            "the name is not in the form 'Family, Given', so all of it is kept as the family name");
        }
    }

    private void ifGiven(Column column, Consumer<String> use) {
        String words = row.words(column);
        if (!words.isEmpty()) {
            use.accept(words);
        }
    }

    private void add(List<Entries<HumanName>> names, String slot, HumanName name, NameUse use, Column column) {
        if (!name.isEmpty() || row.clears(column)) {
            names.add(new Entries<>(slot, name.isEmpty() ? List.of() : List.of(name.setUse(use)), row.field(column)));
        }
    }
}
