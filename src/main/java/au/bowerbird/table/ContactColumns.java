package au.bowerbird.table;

import au.bowerbird.change.Entries;
import au.bowerbird.change.Findings;
import au.bowerbird.meaning.Addresses;
import au.bowerbird.meaning.Codes;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointUse;
import org.jspecify.annotations.Nullable;

/** The address, phone and email columns. */
record ContactColumns(RowValues row) {
    private static final Pattern POSTCODE_WITHOUT_ZERO = Pattern.compile("[1-9]\\d\\d");
    private static final Pattern PHONE_WITHOUT_ZERO = Pattern.compile("[23478]\\d{8}");

    List<Entries<Address>> addresses() {
        List<String> lines = new ArrayList<>(row.lines(Column.ADDRESS));
        String street = Stream.of(Column.STREET_NUMBER, Column.STREET_NAME, Column.STREET_TYPE)
                .map(row::words)
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
        lines.add(street);
        lines.addAll(row.lines(Column.ADDRESS_LINE_2));
        String suburb = row.words(Column.SUBURB);
        String state = row.value(Column.STATE);
        String postcode = postcode(state);
        String field = row.field(Stream.of(Column.ADDRESS, Column.STREET_NAME, Column.SUBURB, Column.STATE)
                .filter(row.header()::has)
                .findFirst()
                .orElse(Column.POSTCODE));
        if ((String.join("", lines) + suburb + state + postcode).isEmpty()) {
            return row.clears(Column.ADDRESS) ? List.of(new Entries<>("address", List.of(), field)) : List.of();
        }
        Address address = new Addresses(new Codes(row.source(), row.findings()))
                .address(lines, suburb, state, postcode, row.words(Column.COUNTRY), field);
        return List.of(new Entries<>("address", List.of(address), field));
    }

    List<Entries<ContactPoint>> telecoms() {
        List<Entries<ContactPoint>> telecoms = new ArrayList<>();
        add(telecoms, "mobile", Column.MOBILE, ContactPointUse.MOBILE);
        add(telecoms, "home", Column.HOME_PHONE, ContactPointUse.HOME);
        add(telecoms, "work", Column.WORK_PHONE, ContactPointUse.WORK);
        add(telecoms, "phone", Column.PHONE, null);
        add(telecoms, "email", Column.EMAIL, null);
        return telecoms;
    }

    /** Only the two territories have postcodes that start with a zero. */
    private String postcode(String state) {
        String postcode = row.digits(Column.POSTCODE);
        if (!POSTCODE_WITHOUT_ZERO.matcher(postcode).matches()) {
            return postcode;
        }
        CodeTable.Term term = row.source().table("state").find(state);
        if (term != null
                && postcode.matches(
                        term.name().equals("NT") ? "[89].." : term.name().equals("ACT") ? "2.." : "")) {
            return withZero(Column.POSTCODE, postcode);
        }
        return row.words(Column.COUNTRY).isEmpty()
                ? row.unusable(Column.POSTCODE, Findings.quote(postcode) + " is not 4 digits, and may have lost a zero")
                : postcode;
    }

    private void add(List<Entries<ContactPoint>> telecoms, String slot, Column column, @Nullable ContactPointUse use) {
        String value = column == Column.EMAIL ? row.value(column) : phone(column);
        if (!value.isEmpty()) {
            ContactPointSystem system = column == Column.EMAIL ? ContactPointSystem.EMAIL : ContactPointSystem.PHONE;
            telecoms.add(new Entries<>(
                    slot,
                    List.of(new ContactPoint().setSystem(system).setValue(value).setUse(use)),
                    row.field(column)));
        } else if (row.clears(column)) {
            telecoms.add(new Entries<>(slot, List.of(), row.field(column)));
        }
    }

    private String phone(Column column) {
        String number = row.digits(column);
        String country = row.words(Column.COUNTRY);
        boolean lostZero =
                PHONE_WITHOUT_ZERO.matcher(number).matches() && (country.isEmpty() || Addresses.isAustralia(country));
        return lostZero ? withZero(column, number) : number;
    }

    private String withZero(Column column, String digits) {
        row.findings()
                .irregular(
                        row.field(column),
                        Findings.quote(digits)
                                + " has lost its leading zero, as in a spreadsheet; the zero is put back");
        return "0" + digits;
    }
}
