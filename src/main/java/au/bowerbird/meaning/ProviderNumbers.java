package au.bowerbird.meaning;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Identifier;

/** The identifiers of practitioners and organisations, as AU Base's profiles want them. */
@Internal
public record ProviderNumbers(Findings findings) {
    private static final String PROVIDER_NUMBER = Uris.NATIONAL_ID + "medicare-provider-number";
    private static final Pattern PROVIDER = Pattern.compile("\\d{5,6}[0-9A-Z][A-Z]");
    private static final Pattern HPI_I = Pattern.compile("(?:1\\.2\\.36\\.1\\.2001\\.1003\\.0\\.)?(800361\\d{10})");
    private static final Pattern HPI_O = Pattern.compile("(?:1\\.2\\.36\\.1\\.2001\\.1003\\.0\\.)?(800362\\d{10})");

    /** National numbers come first, since the first that finds anyone decides. */
    public static final Comparator<Identifier> SUREST_FIRST = Comparator.comparing(
                    (Identifier id) -> !id.getSystem().startsWith(Uris.NATIONAL_ID))
            .thenComparing(id -> id.getSystem().startsWith("urn:bowerbird:"));

    /** A provider number stands for a person at one place, so it is a role's. */
    public static boolean isOfARole(Identifier id) {
        return PROVIDER_NUMBER.equals(id.getSystem());
    }

    /**
     * A practitioner's number, unless it is a stand-in or malformed.
     *
     * @param named the authority that its field names, if any
     */
    public Optional<Identifier> ofPractitioner(
            String sent, String type, Authority named, Authority sender, String field) {
        String value = StringUtils.deleteWhitespace(sent).toUpperCase(Locale.ROOT);
        String issuer = named.name().toUpperCase(Locale.ROOT);
        Matcher hpii = HPI_I.matcher(value);
        if (Identifiers.isStandIn(value) || value.matches("0{5,7}[A-Z]{1,2}")) {
            return Optional.empty();
        } else if (hpii.matches()) {
            return checked(Identifiers.typed(Uris.IDENTIFIER_TYPE, "NPI", Uris.HPI_I, hpii.group(1)), "HPI-I", field);
        } else if ((issuer.equals("AUSHICPR") || (type.equals("UPIN") && issuer.matches("|AUSHIC")))
                && PROVIDER.matcher(value).matches()) {
            return Optional.of(Identifiers.typed(
                    Identifiers.AU_IDENTIFIER_TYPE, "UPIN", PROVIDER_NUMBER, StringUtils.leftPad(value, 8, '0')));
        } else if ((type.equals("AHPRA") || issuer.endsWith("AHPRA")) && value.matches("[A-Z]{3}\\d{10}")) {
            return Optional.of(Identifiers.typed(
                    Identifiers.AU_IDENTIFIER_TYPE, "AHPRA", "http://hl7.org.au/id/ahpra-registration-number", value));
        }
        return Optional.of(local("practitioner", named.or(sender), value));
    }

    /** An organisation's national number or URI, if this is one. */
    public Optional<Identifier> ofOrganisation(String sent, String issuer, String field) {
        String value = StringUtils.deleteWhitespace(sent);
        Matcher hpio = HPI_O.matcher(value);
        if (hpio.matches()) {
            return checked(
                    Identifiers.typed(Identifiers.AU_IDENTIFIER_TYPE, "NOI", Uris.HPI_O, hpio.group(1)),
                    "HPI-O",
                    field);
        } else if (issuer.matches("(?i)(AUS)?NATA") && !Identifiers.isStandIn(value)) {
            return Optional.of(Identifiers.typed(Identifiers.AU_IDENTIFIER_TYPE, "NATAA", Uris.NATA, value));
        } else if (issuer.matches("(?i)(AUS)?ABN") && value.matches("\\d{11}")) {
            return Optional.of(new Identifier()
                    .setType(new CodeableConcept().setText("ABN"))
                    .setSystem("http://hl7.org.au/id/abn")
                    .setValue(value));
        }
        return Namespaces.uriOf(value)
                .map(uri -> new Identifier().setSystem(Uris.URI_SYSTEM).setValue(uri));
    }

    /** Some servers match identifiers in any letter case, so ours have only one. */
    public static Identifier local(String kind, Authority authority, String value) {
        String issuer = authority.uri().orElse(authority.name().toUpperCase(Locale.ROOT));
        return new Identifier()
                .setSystem(issuer.isEmpty() ? Namespaces.own(kind) : Namespaces.own(kind, issuer))
                .setValue(value.toUpperCase(Locale.ROOT));
    }

    private Optional<Identifier> checked(Identifier national, String name, String field) {
        if (Identifiers.passesLuhn(national.getValue())) {
            return Optional.of(national);
        }
        findings.leftOut(field, "the " + name + " fails its check digit");
        return Optional.empty();
    }
}
