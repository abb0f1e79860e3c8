package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.source.Column;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/** The record number, IHI, Medicare and DVA columns to identifiers. */
record IdentityColumns(RowValues row) {
    private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}([,. ]\\d{3})+");
    /** What a spreadsheet makes of 12-03. */
    private static final Pattern TURNED_TO_DATE = Pattern.compile(
            "(?i)\\d\\d?-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-\\d\\d");

    Identity identity() {
        Identifiers identifiers = new Identifiers(row.source(), row.findings());
        String number = recordNumber();
        String ihiDigits = row.digits(Column.IHI);
        Identifier ihi = ihiDigits.isEmpty() ? null : identifiers.ihi(ihiDigits, row.field(Column.IHI));
        String field = row.field(row.header().has(Column.RECORD_NUMBER) ? Column.RECORD_NUMBER : Column.IHI);
        if (number.isEmpty() && ihi == null) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    field,
                    "the row has no record number and no valid IHI"
                            + (Cells.hasExponent(row.value(Column.IHI)) ? ": a spreadsheet rounded its IHI" : ""));
        }
        String medicare = medicare();
        String dva = row.value(Column.DVA);
        List<Identifier> others = Stream.of(
                        medicare.isEmpty()
                                ? cleared(Column.MEDICARE, Uris.MEDICARE)
                                : identifiers.medicare(medicare, row.field(Column.MEDICARE)),
                        dva.isEmpty() ? cleared(Column.DVA, Uris.DVA) : identifiers.dva(dva, "", row.field(Column.DVA)))
                .filter(Objects::nonNull)
                .toList();
        return new Identity(
                number.isEmpty() ? List.of() : List.of(identifiers.recordNumber(number, authority())),
                ihi,
                others,
                field);
    }

    private @Nullable Identifier cleared(Column column, String system) {
        return row.clears(column) ? new Identifier().setSystem(system) : null;
    }

    private String recordNumber() {
        String number = row.digits(Column.RECORD_NUMBER);
        if (!number.isEmpty() && Identifiers.isStandIn(number)) {
            row.findings()
                    .leftOut(row.field(Column.RECORD_NUMBER), Findings.quote(number) + " is a stand-in, not a number");
            return "";
        }
        if (TURNED_TO_DATE.matcher(number).matches()) {
            return row.unusable(
                    Column.RECORD_NUMBER,
                    Findings.quote(number)
                            + " was reformatted by a spreadsheet; export it again with the column as text");
        }
        int digits = row.source().tableSettings().recordNumberDigits();
        boolean grouped = THOUSANDS.matcher(number).matches();
        if (grouped && digits == 0) {
            return row.unusable(
                    Column.RECORD_NUMBER,
                    Findings.quote(number)
                            + " looks reformatted with thousands separators; export the column as text, or set table.record-number-digits in the source file to read its digits alone");
        }
        return grouped || StringUtils.isNumeric(number)
                ? StringUtils.leftPad(StringUtils.getDigits(number), digits, '0')
                : number;
    }

    private Authority authority() {
        return new Authority(row.words(Column.AUTHORITY), "")
                .or(new Authority(row.source().numbering().authority(), ""))
                .or(new Authority(row.source().name(), ""));
    }

    /** The card's ten digits, then the person's place on it. */
    private String medicare() {
        String card = row.digits(Column.MEDICARE);
        String place = row.value(Column.MEDICARE_IRN);
        return StringUtils.getDigits(card).length() == 10 && place.matches("[1-9]") ? card + place : card;
    }
}
