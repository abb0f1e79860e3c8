package au.bowerbird.table;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Demographics;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Entries;
import au.bowerbird.change.Event;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Sighting;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.Coded;
import au.bowerbird.meaning.Codes;
import au.bowerbird.meaning.SexField;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** A row to its changes. */
public final class RowMapping {
    private static final DateTimeFormatter FHIR_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ssxxx", Locale.ROOT);
    private static final Set<String> YES = Set.of("y", "yes", "true", "t", "1");
    private static final Set<String> NO = Set.of("n", "no", "false", "f", "0");

    /** A zero, to many programs. People were born on that day, so only a death is doubted. */
    private static final Pattern EPOCH = Pattern.compile("(1970-01-01|0?1/0?1/1970|19700101)([ T].*)?");

    private final RowValues row;

    private RowMapping(RowValues row) {
        this.row = row;
    }

    /** Throws {@link Refusal} when the row cannot be used at all. */
    public static Changes map(Row row, Source source, Findings findings) {
        checkWidth(row);
        RowValues values = valuesOf(row, source, findings);
        return new Changes(
                source.origin(source.name(), Origin.Standing.EXTRACT, null), List.of(new RowMapping(values).patient()));
    }

    /** Says whom a row is about, even if another of its cells would have it refused. */
    @Internal
    public static Sighting sighting(Row row, Source source) {
        checkWidth(row);
        RowValues values = valuesOf(row, source, new Findings());
        Change<DateType> born;
        try {
            born = new RowMapping(values).birthDate();
        } catch (Refusal unreadable) {
            born = Change.silent();
        }
        return Sighting.of(
                new IdentityColumns(values).identity(),
                new Person(new NameColumns(values).names(), List.of(), List.of(), born, Change.silent(), List.of()));
    }

    private static RowValues valuesOf(Row row, Source source, Findings findings) {
        return new RowValues(new Header(row.header(), source.tableSettings().columns()), row.cells(), source, findings);
    }

    private static void checkWidth(Row row) {
        int cells = row.cells().size();
        String count = "it has " + cells + (cells == 1 ? " cell" : " cells") + " and the header has "
                + row.header().size();
        if (cells < row.header().size()) {
            String field = row.header().get(cells).isEmpty()
                    ? TableFile.ROW
                    : row.header().get(cells);
            throw new Refusal(Refusal.Reason.UNREADABLE, field, "the row is cut short: " + count);
        }
        if (cells > row.header().size()) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    TableFile.ROW,
                    count + "; put quotes around a cell that holds the separator");
        }
    }

    private PatientChange patient() {
        IdentityColumns numbers = new IdentityColumns(row);
        Identity identity = numbers.identity();
        Optional<Identity> named = numbers.pointedAt(Column.ALIAS_OF);
        Optional<Identity> survivor = named.or(() -> numbers.pointedAt(Column.MERGED_INTO));
        if (survivor.isPresent()) {
            return pointer(identity, survivor.get(), named.isPresent() ? new NameColumns(row).asAlias() : List.of());
        }
        if (row.header().used().stream()
                        .filter(place -> !row.cells().get(place).isBlank())
                        .count()
                < 2) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    identity.field(),
                    "the row has nothing but this cell, so it may be a note and not a patient");
        }
        SexField sex = new SexAndGenderColumns(row).read();
        Person person = new Person(
                new NameColumns(row).names(),
                new AddressColumns(row).addresses(),
                new ContactColumns(row).telecoms(),
                birthDate(),
                sex.administrativeSex(),
                sex.statements());
        return new PatientChange(
                identity, Event.Plain.UPDATE, person, new Demographics(indigenousStatus(), deceased()), Care.none());
    }

    /** The row's number becomes an old one of that patient. Its other cells are out of date or only a copy, its IHI too. */
    private static PatientChange pointer(Identity own, Identity patient, List<Entries<HumanName>> aliases) {
        return new PatientChange(
                patient,
                own.recordNumbers().isEmpty() || own.recordNumberKeys().containsAll(patient.keys())
                        ? Event.Plain.AMEND
                        : new Event.Merge(new Identity(own.recordNumbers(), null, List.of(), own.field())),
                new Person(aliases, List.of(), List.of(), Change.silent(), Change.silent(), List.of()),
                new Demographics(Change.silent(), Change.silent()),
                Care.none());
    }

    private Change<DateType> birthDate() {
        Dates.Moment born = moment(Column.BIRTH_DATE);
        if (born == null) {
            return nothing(Column.BIRTH_DATE);
        }
        DateType date = new DateType(born.date());
        OffsetDateTime time = born.time();
        if (time != null) {
            date.addExtension(Uris.BIRTH_TIME, new DateTimeType(FHIR_TIME.format(time)));
        }
        return Change.set(date, row.field(Column.BIRTH_DATE));
    }

    private Change<Type> deceased() {
        Dates.Moment died = moment(Column.DEATH_DATE);
        String flag = row.value(Column.DECEASED).toLowerCase(Locale.ROOT);
        DateType born = birthDate().value();
        if (died != null && born != null && Elements.isBefore(died.date(), born.getValueAsString())) {
            row.findings()
                    .leftOut(row.field(Column.DEATH_DATE), "the death is before the birth, so it is a stand-in date");
            died = null;
        }
        if (died != null && NO.contains(flag)) {
            row.unusable(
                    Column.DEATH_DATE,
                    "there is a date of death, but " + Findings.quote(row.field(Column.DECEASED))
                            + " says that the patient is alive");
            return Change.silent();
        }
        if (died != null) {
            OffsetDateTime time = died.time();
            return Change.set(
                    new DateTimeType(time == null ? died.date() : FHIR_TIME.format(time)),
                    row.field(Column.DEATH_DATE));
        }
        if (YES.contains(flag) || NO.contains(flag)) {
            return Change.set(new BooleanType(YES.contains(flag)), row.field(Column.DECEASED));
        }
        if (!flag.isEmpty()) {
            row.unusable(Column.DECEASED, Findings.quote(flag) + " is not yes or no");
        }
        return nothing(Column.DEATH_DATE);
    }

    private Change<Coding> indigenousStatus() {
        Column column = Column.INDIGENOUS_STATUS;
        Coding status = new Codes(row.source(), row.findings())
                .required(column.id(), Coded.plain(row.code(column, column.id())), row.field(column));
        return status == null ? nothing(column) : Change.set(status, row.field(column));
    }

    private Dates.@Nullable Moment moment(Column column) {
        String cell = row.value(column);
        if (Dates.isStandIn(cell)
                || (column == Column.DEATH_DATE && EPOCH.matcher(cell).matches())) {
            row.findings().leftOut(row.field(column), Findings.quote(cell) + " is a stand-in for no date");
            return null;
        }
        try {
            return cell.isEmpty()
                    ? null
                    : new Dates(row.source().tableSettings(), row.source().zone()).read(cell);
        } catch (Dates.Unreadable e) {
            row.unusable(column, Findings.quote(cell) + " " + e.getMessage());
            return null;
        }
    }

    private <T> Change<T> nothing(Column column) {
        return row.clears(column) ? Change.clear(row.field(column)) : Change.silent();
    }
}
