package au.bowerbird.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.source.Mappings;
import au.bowerbird.source.TableSettings;
import au.bowerbird.source.TableSettings.DateFormat;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
    private static final TableSettings USUAL =
            Mappings.load(Path.of("mappings"), null).named(Mappings.DEFAULT).tableSettings();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1980-04-03",
                "1980/4/3",
                "1980.04.03",
                "19800403",
                "03/04/1980",
                "3/4/1980",
                "3-4-1980",
                "03.04.1980",
                "3 4 1980",
                "03041980",
                "3041980",
                "3-Apr-1980",
                "03APR1980",
                "3 April 1980",
                "3rd of April, 1980",
                "Thursday, 3 April 1980",
                "April 3, 1980",
                "Apr. 3rd 1980",
                "1980-Apr-03",
                "1980-04-03 00:00:00.000",
                "1980-04-03T00:00:00Z",
                "1980-04-03T00:00:00+10:00",
                "3/04/1980 12:00:00 AM",
                "3/04/1980 0:00",
                "Apr 3 1980 12:00AM",
                "19800403000000",
                "03APR1980:00:00:00",
                "1980-04-03 00:00:00 UTC",
                "03-APR-1980 12.00.00.000000 AM",
                "1980-04-03-00.00.00.000000",
                "1980-04-03 00:00:00.0000000 +10:00",
                "1980-04-03 00:00:00+10",
                "1980-04-03 00:00:00 AEST",
                "1980-04-03 00:00:00 Australia/Perth",
                "19800403000000.000+1000",
                "Apr  3 1980 12:00:00:000AM",
                "#03/04/1980#",
                "{d '1980-04-03'}",
                "DATE '1980-04-03'",
                "1980-04-03Z",
                "1980-04-03+10:00",
                "Thu Apr 03 00:00:00 AEST 1980"
            })
    void everyOrdinarySpellingIsTheSameDay(String cell) throws Exception {
        assertThat(dates(DateFormat.DAY_FIRST, 0).read(cell)).isEqualTo(new Dates.Moment("1980-04-03", null));
    }

    @ParameterizedTest
    @CsvSource({
        "DAY_FIRST, 1980, 1980",
        "DAY_FIRST, Sept 1980, 1980-09",
        "DAY_FIRST, 1980-04, 1980-04",
        "DAY_FIRST, 1 August 1980, 1980-08-01",
        "DAY_FIRST, 3/4/30, 1930-04-03",
        "DAY_FIRST, 3-Apr-29, 2029-04-03",
        "MONTH_FIRST, 3/4/1980, 1980-03-04",
        "MONTH_FIRST, 1980-04-03, 1980-04-03",
        "YEAR_FIRST, 800403, 1980-04-03",
        "EXCEL_SERIAL, 29314, 1980-04-03"
    })
    void theSourceSettlesWhatIsAmbiguous(DateFormat format, String cell, String date) throws Exception {
        assertThat(dates(format, 1930).read(cell).date()).isEqualTo(date);
    }

    @ParameterizedTest
    @CsvSource({
        "3/4/1980 2:05 pm, 1980-04-03T14:05+10:00", "1980-01-03 14:05:09, 1980-01-03T14:05:09+11:00",
        "1980-04-03T14:05:00-05:00, 1980-04-03T14:05-05:00", "198004031405, 1980-04-03T14:05+10:00"
    })
    void aTimeKeepsItsOffsetOrTakesTheSources(String cell, String time) throws Exception {
        assertThat(dates(DateFormat.DAY_FIRST, 0).read(cell).time()).hasToString(time);
    }

    @ParameterizedTest
    @CsvSource({
        "3/4/80, two-digit-years-from", "3-Apr-80, two-digit-years-from", "030480, two-digit-years-from",
                "29314, excel-serial",
        "29314.5, excel-serial", "12/25/1980, date-format", "29/02/1981, not a real date", "9999-12-31, possible year",
        "0001-01-01, possible year", "3/4/198, not a date", "1980-04-0, not a real date", "soon, not a date",
        "1980-04-02T14:00:00Z, either day"
    })
    void whatIsNotOneDateSaysWhy(String cell, String cause) {
        assertThatThrownBy(() -> dates(DateFormat.DAY_FIRST, 0).read(cell)).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "1900-01-01 00:00:00.000, true",
        "1/1/1900, true",
        "0/01/1900, true",
        "30/12/1899, true",
        "01-JAN-1753, true",
        "19000101, true",
        "0001-01-01T00:00:00, true",
        "31-DEC-4712, true",
        "99/99/9999, true",
        "00/00/0000, true",
        "1900-01-10, false",
        "1900-11-01, false",
        "11/1/1900, false",
        "1970-01-01, false",
        "9/9/1999, false",
        "9/9/99, false",
        "09/09/99, false",
        "1/1/00, false"
    })
    void onlyTheEndsOfADatabasesCalendarStandForNoDate(String cell, boolean isStandIn) {
        assertThat(Dates.isStandIn(cell)).isEqualTo(isStandIn);
    }

    private static Dates dates(DateFormat format, int firstYear) {
        return new Dates(
                new TableSettings(USUAL.columns(), List.of(), format, firstYear, null, "", "", Set.of(), 0),
                ZoneId.of("Australia/Sydney"));
    }
}
