package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/** The record number, IHI, Medicare and DVA columns, and any pairs of a type and a value, to identifiers. */
final class IdentityColumns {
    private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}([,. ]\\d{3})+");
    /** What a spreadsheet makes of 12-03. */
    private static final Pattern TURNED_TO_DATE = Pattern.compile(
            "(?i)\\d\\d?-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-\\d\\d");

    private static final Pattern NO = Pattern.compile("(?i)n|no|f|false|-1|not merged|unmerged|active|current");
    private static final Pattern FLAG_OR_DATE = Pattern.compile(
            "(?i)1|y|yes|t|true|merged|alias|(\\d\\d?[-/]\\w{1,3}[-/]\\d{4}|\\d{4}-\\d\\d-\\d\\d|\\d\\d?/\\d\\d?/\\d\\d)([ T].*)?");

    private final RowValues row;
    private final Identifiers identifiers;
    private final Set<String> numbers = new LinkedHashSet<>();
    private final List<Identifier> others = new ArrayList<>();
    private @Nullable Identifier ihi;

    IdentityColumns(RowValues row) {
        this.row = row;
        this.identifiers = new Identifiers(row.source(), row.findings());
    }

    Identity identity() {
        for (Column column : List.of(Column.RECORD_NUMBER, Column.IHI, Column.MEDICARE, Column.DVA)) {
            add(row, column, "");
        }
        row.header().places(Column.IDENTIFIER).forEach(this::addPair);
        String field = row.header().identifiesPatients()
                ? row.header().names().get(row.header().keyPlace())
                : Column.IHI.id();
        if (numbers.isEmpty() && ihi == null) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    field,
                    "the row has no record number and no valid IHI"
                            + (Cells.hasExponent(row.value(Column.IHI)) ? ": a spreadsheet rounded its IHI" : ""));
        }
        return new Identity(numbers.stream().map(this::recordNumber).toList(), ihi, others, field);
    }

    /** The patient that this column points at. A survivor may point at itself. It is asked after {@link #identity}. */
    Optional<Identity> pointedAt(Column column) {
        String cell = row.value(column);
        boolean isNone = cell.isEmpty() || NO.matcher(cell).matches() || Identifiers.isStandIn(cell);
        boolean isWords = !isNone && !Cells.hasDigit(cell) && numbers.stream().anyMatch(Cells::hasDigit);
        if (isWords || FLAG_OR_DATE.matcher(cell).matches()) {
            row.unusable(
                    column, Findings.quote(cell) + " does not say which patient; export that patient's record number");
        }
        String number = isNone ? "" : number(row, column);
        return number.isEmpty() || (column == Column.MERGED_INTO && numbers.contains(number))
                ? Optional.empty()
                : Optional.of(new Identity(List.of(recordNumber(number)), null, List.of(), row.field(column)));
    }

    private void addPair(int place) {
        int typePlace = row.header()
                .partners(place, Column.IDENTIFIER, Column.IDENTIFIER_TYPE)
                .get(0);
        String type = row.only(Column.IDENTIFIER_TYPE, typePlace).value(Column.IDENTIFIER_TYPE);
        Column column = columnFor(type);
        RowValues value = row.only(column, place);
        if (!type.isEmpty()) {
            add(value, column, type);
        } else if (!value.value(column).isEmpty()) {
            value.unusable(column, "the identifier has no type");
        }
    }

    /** A type is an HL7 code, or whatever a column of such numbers could be headed. */
    private Column columnFor(String type) {
        String code = type.toUpperCase(Locale.ROOT);
        ColumnNames.Match named = row.source().tableSettings().columns().find(type);
        if (row.source().numbering().recordNumberTypes().contains(code) && !code.equals("PI") && !code.equals("PT")) {
            return Column.RECORD_NUMBER;
        }
        return switch (code) {
            case "NI" -> Column.IHI;
            case "MC" -> Column.MEDICARE;
            case "DVAU", "DVG", "DVW", "DVO", "DVL" -> Column.DVA;
            default -> named != null
                            && named.rank() != ColumnNames.Rank.OTHERWISE
                            && Set.of(Column.RECORD_NUMBER, Column.IHI, Column.MEDICARE, Column.DVA)
                                    .contains(named.column())
                    ? named.column()
                    : Column.IDENTIFIER;
        };
    }

    private void add(RowValues from, Column column, String type) {
        String value = column == Column.RECORD_NUMBER ? number(from, column) : from.digits(column);
        String field = from.field(column);
        if (value.isEmpty()) {
            if (from.clears(column) && (column == Column.MEDICARE || column == Column.DVA)) {
                others.add(new Identifier().setSystem(column == Column.DVA ? Uris.DVA : Uris.MEDICARE));
            }
            return;
        }
        switch (column) {
            case RECORD_NUMBER -> numbers.add(value);
            case IHI -> addIhi(identifiers.ihi(value, field), field);
            case MEDICARE -> addOther(identifiers.medicare(withPlaceOnCard(value), field));
            case DVA -> addOther(identifiers.dva(value, type.toUpperCase(Locale.ROOT), field));
            default -> addOther(identifiers.other(value, authority(), type));
        }
    }

    private void addIhi(@Nullable Identifier another, String field) {
        if (another != null && ihi != null && !ihi.getValue().equals(another.getValue())) {
            throw new Refusal(Refusal.Reason.BAD_VALUE, field, "the row has two different IHIs");
        }
        ihi = another != null ? another : ihi;
    }

    private void addOther(@Nullable Identifier other) {
        if (other != null && others.stream().noneMatch(other::equalsDeep)) {
            others.add(other);
        }
    }

    private String number(RowValues from, Column column) {
        String number = from.digits(column);
        if (!number.isEmpty() && Identifiers.isStandIn(number)) {
            from.findings().leftOut(from.field(column), Findings.quote(number) + " is a stand-in, not a number");
            return "";
        }
        if (TURNED_TO_DATE.matcher(number).matches()) {
            return from.unusable(
                    column,
                    Findings.quote(number)
                            + " was reformatted by a spreadsheet; export it again with the column as text");
        }
        int digits = row.source().tableSettings().recordNumberDigits();
        boolean grouped = THOUSANDS.matcher(number).matches();
        if (grouped && digits == 0) {
            return from.unusable(
                    column,
                    Findings.quote(number)
                            + " looks reformatted with thousands separators; export the column as text, or set table.record-number-digits in the source file to read its digits alone");
        }
        return grouped || StringUtils.isNumeric(number)
                ? StringUtils.leftPad(StringUtils.getDigits(number), digits, '0')
                : number;
    }

    private Identity.RecordNumber recordNumber(String number) {
        return identifiers.recordNumber(number, authority());
    }

    private Authority authority() {
        return new Authority(row.words(Column.AUTHORITY), "")
                .or(new Authority(row.source().numbering().authority(), ""))
                .or(new Authority(row.source().name(), ""));
    }

    /** The card's ten digits, then the person's place on it. */
    private String withPlaceOnCard(String card) {
        String place = row.value(Column.MEDICARE_IRN);
        return StringUtils.getDigits(card).length() == 10 && place.matches("[1-9]") ? card + place : card;
    }
}
