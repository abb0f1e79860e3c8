package au.bowerbird.table;

import au.bowerbird.change.Entries;
import au.bowerbird.change.Findings;
import au.bowerbird.meaning.Addresses;
import au.bowerbird.meaning.Codes;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Column;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.hl7.fhir.r4.model.Address;

/** The address columns. */
record AddressColumns(RowValues row) {
    private static final Pattern POSTCODE_WITHOUT_ZERO = Pattern.compile("[1-9]\\d\\d");
    private static final Pattern NOT_A_STREET = Pattern.compile(
            "(?i)(unit|u|flat|apt|apartment|suite|level|villa|shop|room|lot|g?\\.?p\\.? ?o\\.? box|locked bag|c/[o-])(?!\\p{L})");

    List<Entries<Address>> addresses() {
        List<String> lines = lines();
        String suburb = row.optionalWords(Column.SUBURB);
        String state = row.value(Column.STATE);
        String postcode = postcode(state);
        String field = row.field(
                Stream.of(Column.ADDRESS, Column.STREET_NAME, Column.ADDRESS_LINE, Column.SUBURB, Column.STATE)
                        .filter(row.header()::has)
                        .findFirst()
                        .orElse(Column.POSTCODE));
        if ((String.join("", lines) + suburb + state + postcode).isEmpty()) {
            return row.clears(Column.ADDRESS) ? List.of(new Entries<>("address", List.of(), field)) : List.of();
        }
        Address address = new Addresses(new Codes(row.source(), row.findings()))
                .address(lines, suburb, state, postcode, row.optionalWords(Column.COUNTRY), field);
        return List.of(new Entries<>("address", List.of(address), field));
    }

    private List<String> lines() {
        List<String> lines = new ArrayList<>(row.lines(Column.ADDRESS));
        String name = row.optionalWords(Column.STREET_NAME);
        int street = lines.size();
        lines.add(name);
        lines.addAll(row.lines(Column.ADDRESS_LINE_2));
        row.header().places(Column.ADDRESS_LINE).stream()
                .sorted(Comparator.comparing(place -> NumberUtils.toInt(
                        StringUtils.getDigits(row.header().names().get(place)))))
                .forEach(place ->
                        lines.addAll(row.only(Column.ADDRESS_LINE, place).lines(Column.ADDRESS_LINE)));
        if (name.isEmpty()) {
            street = IntStream.range(0, lines.size())
                    .filter(i -> !lines.get(i).isEmpty()
                            && !NOT_A_STREET.matcher(lines.get(i)).lookingAt())
                    .findFirst()
                    .orElse(street);
        }
        String number = row.optionalWords(Column.STREET_NUMBER);
        String line = lines.get(street);
        lines.set(
                street,
                Stream.of(line.startsWith(number + " ") ? "" : number, line, row.optionalWords(Column.STREET_TYPE))
                        .filter(part -> !part.isEmpty())
                        .collect(Collectors.joining(" ")));
        return lines;
    }

    /** Only the two territories have postcodes that start with a zero. */
    private String postcode(String state) {
        String postcode = row.digits(Column.POSTCODE).replaceFirst("^0+$", "");
        if (!POSTCODE_WITHOUT_ZERO.matcher(postcode).matches()) {
            return postcode;
        }
        CodeTable.Term term = row.source().table("state").find(state);
        if (term != null
                && postcode.matches(
                        term.name().equals("NT") ? "[89].." : term.name().equals("ACT") ? "2.." : "")) {
            return row.withZero(Column.POSTCODE, postcode);
        }
        return row.optionalWords(Column.COUNTRY).isEmpty()
                ? row.unusable(Column.POSTCODE, Findings.quote(postcode) + " is not 4 digits, and may have lost a zero")
                : postcode;
    }
}
