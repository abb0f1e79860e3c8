package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.meaning.ProviderNumbers;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Location;
import org.hl7.fhir.r4.model.Organization;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** HD, XON, CWE and PL to a reference, and to the Organization or Location behind it. */
record PlaceMapping(MessageContext reading) {
    private static final String KIND = "organization";
    private static final String PHYSICAL_TYPES = Uris.HL7_CODES + "location-physical-type";

    /** An HD's namespace id is its code among this site's systems. */
    @Nullable
    Reference facility(Value hd, String field) {
        Value sender = reading.message().msh().first(4);
        Value full = hd.text(2).isEmpty() && hd.text(1).equalsIgnoreCase(sender.text(1)) && !hd.isEmpty() ? sender : hd;
        Organization organization = new Organization().setName(MessageContext.firstOf(full.text(1), full.text(2)));
        number(full.text(2), full.text(3), new Authority(full.text(3), ""), field)
                .ifPresent(organization::addIdentifier);
        // Beside a NATA number, it is a laboratory's name and not a code.
        if (!Identifiers.isStandIn(full.text(1)) && !full.text(3).equalsIgnoreCase("AUSNATA")) {
            organization.addIdentifier(ProviderNumbers.local(KIND, new Authority("", ""), full.text(1)));
        }
        return mention(organization, field);
    }

    @Nullable
    Reference coded(Value cwe, String field) {
        Organization organization = new Organization().setName(MessageContext.firstOf(cwe.text(2), cwe.text(1)));
        if (!cwe.text(2).isEmpty() || !cwe.text(3).isEmpty()) {
            Authority issuer =
                    cwe.text(3).matches("(?i)|L|LOCAL|99.*") ? reading.sender() : new Authority(cwe.text(3), "");
            number(cwe.text(1), cwe.text(3), issuer, field).ifPresent(organization::addIdentifier);
        }
        return mention(organization, field);
    }

    /** @param describe adds what other fields say of it */
    @Nullable
    Reference named(Value xon, String field, Consumer<Organization> describe) {
        String number = MessageContext.firstOf(xon.text(10), xon.text(3));
        Organization organization =
                new Organization().setName(MessageContext.firstOf(xon.part(1).wholeText(), number));
        Authority issuer = new Authority(xon.part(6).text(1), xon.part(6).text(2));
        number(number, xon.text(7).equalsIgnoreCase("ABN") ? "ABN" : issuer.name(), issuer.or(reading.sender()), field)
                .ifPresent(organization::addIdentifier);
        if (organization.hasIdentifier() && reading.produces("Organization")) {
            describe.accept(organization);
        }
        return mention(organization, field);
    }

    /** The ward, room or bed, at its facility. */
    @Nullable
    Reference location(Value pl, String field) {
        String display = MessageContext.joined(" ", pl.text(4), pl.text(1), pl.text(2), pl.text(3));
        if (display.isEmpty()) {
            return null;
        } else if (!reading.produces("Location")
                || Stream.of(1, 2, 3).map(pl::text).allMatch(Identifiers::isStandIn)) {
            return new Reference().setDisplay(display);
        }
        Authority facility = new Authority(pl.part(4).text(1), pl.part(4).text(2)).or(reading.sender());
        String path =
                StringUtils.stripEnd(Stream.of(1, 2, 3, 7, 8).map(pl::text).collect(Collectors.joining("^")), "^");
        Location location = new Location()
                .addIdentifier(ProviderNumbers.local("location", facility, path))
                .setName(display)
                .setDescription(pl.text(9))
                .setManagingOrganization(
                        pl.part(4).isEmpty() && reading.isAdt()
                                ? facility(reading.message().msh().first(4), "MSH-4")
                                : facility(pl.part(4), field));
        location.getMeta().addProfile(Uris.AU_CORE + "au-core-location");
        if (!pl.text(3).isEmpty() || !pl.text(2).isEmpty()) {
            location.setPhysicalType(
                    pl.text(3).isEmpty()
                            ? Elements.concept(PHYSICAL_TYPES, "ro", "Room")
                            : Elements.concept(PHYSICAL_TYPES, "bd", "Bed"));
        }
        if (!pl.text(6).isEmpty()) {
            location.addType(
                    pl.text(6).matches("[CDHNOPS]")
                            ? Elements.concept(Uris.HL7_CODES + "v2-0305", pl.text(6), null)
                            : new CodeableConcept().setText(pl.text(6)));
        }
        return reading.parties().mention(location, List.of(), display, field);
    }

    private Optional<Identifier> number(String value, String scheme, Authority issuer, String field) {
        if (Identifiers.isStandIn(value) || !reading.produces("Organization")) {
            return Optional.empty();
        }
        return new ProviderNumbers(reading.findings())
                .ofOrganisation(value, scheme, field)
                .or(() -> Optional.of(ProviderNumbers.local(KIND, issuer.or(reading.sender()), value)));
    }

    private @Nullable Reference mention(Organization organization, String field) {
        if (!organization.hasName()) {
            return null;
        }
        organization.getMeta().addProfile(Uris.AU_CORE + "au-core-organization");
        return reading.produces("Organization")
                ? reading.parties().mention(organization, List.of(), organization.getName(), field)
                : new Reference().setDisplay(organization.getName());
    }
}
