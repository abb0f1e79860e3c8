package au.bowerbird.meaning;

import au.bowerbird.change.Findings;
import au.bowerbird.source.CodeTable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.Coding;

/** Builds addresses. One in Australia follows au-address. */
public record Addresses(Codes codes) {
    private static final Set<String> AUSTRALIA = Set.of("AU", "AUS", "AUSTRALIA", "036", "1100", "1101");
    private static final Pattern POSTCODE = Pattern.compile("\\d{4}");

    public static boolean isAustralia(String country) {
        return AUSTRALIA.contains(country.toUpperCase(Locale.ROOT));
    }

    /** Any part may be empty, and so may the result. */
    public Address address(
            List<String> lines, String city, String state, String postcode, String country, String field) {
        boolean australian = isAustralia(country);
        Address address = new Address().setCity(city).setCountry(australian ? "AU" : country);
        lines.stream().filter(line -> !line.isEmpty()).forEach(address::addLine);
        if (australian) {
            Coding known = codes.required("state", Coded.plain(state), field);
            address.setState(known == null ? "" : known.getCode());
        } else {
            // With no country, only a postcode can show that Victoria is somewhere else.
            boolean mayBeHere = country.isEmpty()
                    && (postcode.isEmpty() || POSTCODE.matcher(postcode).matches());
            CodeTable.Term known = mayBeHere ? codes.source().table("state").find(state) : null;
            address.setState(known == null || known.isAsSent() ? state : known.code());
        }
        if (australian && !postcode.isEmpty() && !POSTCODE.matcher(postcode).matches()) {
            codes.findings().leftOut(field, "the postcode " + Findings.quote(postcode) + " is not 4 digits");
        } else {
            address.setPostalCode(postcode);
        }
        if (!address.hasLine() && !address.hasCity() && !address.hasState() && !address.hasPostalCode() && australian) {
            return new Address(); // a form's default country is no address
        }
        if (australian && !address.hasLine()) {
            // au-address wants a line or text.
            address.setText(Stream.of(address.getCity(), address.getState(), address.getPostalCode(), "Australia")
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining(" ")));
        }
        return address;
    }
}
