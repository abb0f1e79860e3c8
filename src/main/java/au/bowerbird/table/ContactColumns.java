package au.bowerbird.table;

import au.bowerbird.change.Entries;
import au.bowerbird.change.Findings;
import au.bowerbird.meaning.Addresses;
import au.bowerbird.source.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointUse;
import org.jspecify.annotations.Nullable;

/** The phone and email columns. */
record ContactColumns(RowValues row) {
    private static final Pattern PHONE_WITHOUT_ZERO = Pattern.compile("[23478]\\d{8}");
    private static final Pattern NO_CONTACT =
            Pattern.compile("(?i)[0 ()-]+|9{8,}|no ?(phone|e-?mail)|(no|none|noemail|nomail|unknown)@.*");

    /** The ways are in the order in which they are tried for a type such as "home mobile". */
    private enum Way {
        EMAIL(Column.EMAIL, null, "e-?mail"),
        MOBILE(Column.MOBILE, ContactPointUse.MOBILE, "mob(ile)?|cell"),
        HOME(Column.HOME_PHONE, ContactPointUse.HOME, "home"),
        WORK(Column.WORK_PHONE, ContactPointUse.WORK, "work|business"),
        PHONE(Column.PHONE, null, "(tele)?phone|landline");

        final Column column;
        final @Nullable ContactPointUse use;
        final Pattern words;

        Way(Column column, @Nullable ContactPointUse use, String words) {
            this.column = column;
            this.use = use;
            this.words = Pattern.compile(
                    "(?i)((phone|telephone|home|work) )?(" + words + ")( (phone|telephone|number|address|home|work))?");
        }

        static Optional<Way> of(String type) {
            return Stream.of(values())
                    .filter(way -> way.words.matcher(type).matches())
                    .findFirst();
        }

        String slot() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    List<Entries<ContactPoint>> telecoms() {
        List<Entries<ContactPoint>> telecoms = new ArrayList<>();
        for (Way way : List.of(Way.MOBILE, Way.HOME, Way.WORK, Way.PHONE, Way.EMAIL)) {
            add(telecoms, way, way.column, row);
        }
        for (int place : row.header().places(Column.CONTACT)) {
            RowValues contact = row.only(Column.CONTACT, place);
            String type = row.header().partners(place, Column.CONTACT, Column.CONTACT_TYPE).stream()
                    .map(partner -> row.only(Column.CONTACT_TYPE, partner).value(Column.CONTACT_TYPE))
                    .collect(Collectors.joining(" "))
                    .strip();
            Optional<Way> way = Way.of(type);
            if (way.isPresent()) {
                add(telecoms, way.get(), Column.CONTACT, contact);
            } else if (!contact.value(Column.CONTACT).isEmpty()) {
                contact.unusable(
                        Column.CONTACT, "its type, " + Findings.quote(type) + ", is not a kind of phone or email");
            }
        }
        return telecoms;
    }

    private void add(List<Entries<ContactPoint>> telecoms, Way way, Column column, RowValues from) {
        String value = way == Way.EMAIL ? from.value(column) : phone(column, from);
        if (!value.isEmpty()
                && !Cells.isStandIn(value)
                && !NO_CONTACT.matcher(value).matches()) {
            ContactPointSystem system = way == Way.EMAIL ? ContactPointSystem.EMAIL : ContactPointSystem.PHONE;
            telecoms.add(new Entries<>(
                    way.slot(),
                    List.of(new ContactPoint().setSystem(system).setValue(value).setUse(way.use)),
                    from.field(column)));
        } else if (from.clears(column)) {
            telecoms.add(new Entries<>(way.slot(), List.of(), from.field(column)));
        }
    }

    private String phone(Column column, RowValues from) {
        String number = from.digits(column);
        String country = row.optionalWords(Column.COUNTRY);
        boolean lostZero =
                PHONE_WITHOUT_ZERO.matcher(number).matches() && (country.isEmpty() || Addresses.isAustralia(country));
        return lostZero ? from.withZero(column, number) : number;
    }
}
