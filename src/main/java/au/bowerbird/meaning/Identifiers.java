package au.bowerbird.meaning;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.source.Source;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/** Builds patients' identifiers as their AU Base profiles want them. One that is malformed is left out. */
public record Identifiers(Source source, Findings findings) {
    static final String AU_IDENTIFIER_TYPE = "http://terminology.hl7.org.au/CodeSystem/v2-0203";
    private static final Pattern IHI = Pattern.compile("800360\\d{10}");
    private static final Pattern MEDICARE = Pattern.compile("[2-6]\\d{9,10}");
    private static final Pattern DVA = Pattern.compile("[A-Za-z][A-Za-z0-9]{1,8}");
    private static final Pattern SPACING = Pattern.compile("[\\s/-]");
    private static final Pattern STAND_IN = Pattern.compile(
            "(?i)0*|x+|unk(nown)?|none|null|nil|na|notknown|no(mrn|ur|urn|number)|tb[acd]|pending|temp|new");
    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");
    private static final Set<String> DVA_CARDS = Set.of("DVG", "DVW", "DVO", "DVL");
    private static final int[] MEDICARE_WEIGHTS = {1, 3, 7, 9, 1, 3, 7, 9};

    /** UNKNOWN, 0 and the like, which many patients share. */
    public static boolean isStandIn(String value) {
        return value.isEmpty()
                || (!StringUtils.containsAny(value, "123456789")
                        && STAND_IN.matcher(PUNCTUATION.matcher(value).replaceAll(""))
                                .matches());
    }

    public Identity.RecordNumber recordNumber(String value, Authority authority) {
        Set<String> systems = new LinkedHashSet<>();
        configuredSystem(authority.universalId())
                .or(() -> configuredSystem(authority.name()))
                .ifPresent(systems::add);
        authority.uri().ifPresent(systems::add);
        systems.add(Namespaces.own("mrn", authority.name()));
        Identifier identifier =
                typed(Uris.IDENTIFIER_TYPE, "MR", systems.iterator().next(), value);
        identifier.getAssigner().setDisplay(authority.name());
        return new Identity.RecordNumber(
                identifier,
                systems.stream().map(system -> new Key(system, value)).toList(),
                authority.universalId(),
                "");
    }

    /** Ten or eleven digits with a Medicare number's check digit. */
    public static boolean looksLikeMedicare(String value) {
        String digits = compact(value);
        return MEDICARE.matcher(digits).matches()
                && IntStream.range(0, 8)
                                        .map(i -> MEDICARE_WEIGHTS[i] * (digits.charAt(i) - '0'))
                                        .sum()
                                % 10
                        == digits.charAt(8) - '0';
    }

    public static boolean looksLikeIhi(String value) {
        return IHI.matcher(compact(value)).matches();
    }

    public @Nullable Identifier ihi(String value, String field) {
        String digits = compact(value);
        if (!IHI.matcher(digits).matches()) {
            findings.leftOut(field, "the IHI is not 16 digits that start with 800360");
            return null;
        }
        if (!passesLuhn(digits)) {
            findings.leftOut(field, "the IHI fails its check digit");
            return null;
        }
        return typed(Uris.IDENTIFIER_TYPE, "NI", Uris.IHI, digits);
    }

    public @Nullable Identifier medicare(String value, String field) {
        String digits = compact(value);
        if (!MEDICARE.matcher(digits).matches()) {
            findings.leftOut(field, "the Medicare number is not 10 or 11 digits that start with 2 to 6");
            return null;
        }
        if (!looksLikeMedicare(digits)) {
            // The profile has no such rule, and the number never finds a patient.
            findings.irregular(field, "the Medicare number fails its check digit; kept as sent");
        }
        return typed(Uris.IDENTIFIER_TYPE, "MC", Uris.MEDICARE, digits);
    }

    /**
     * A veteran's number.
     *
     * @param card DVG, DVW, DVO or DVL; anything else is a card of unknown colour
     */
    public @Nullable Identifier dva(String value, String card, String field) {
        String number = compact(value);
        if (!DVA.matcher(number).matches()) {
            findings.leftOut(field, "the DVA number is not a letter and up to 8 more letters and digits");
            return null;
        }
        return typed(AU_IDENTIFIER_TYPE, DVA_CARDS.contains(card) ? card : "DVAU", Uris.DVA, number);
    }

    /** Any other number. Its type stays text, so that no Australian profile claims it. */
    public Identifier other(String value, Authority authority, String type) {
        String system =
                type.isEmpty() ? Namespaces.own("id", authority.name()) : Namespaces.own("id", authority.name(), type);
        Identifier identifier = new Identifier().setSystem(system).setValue(value);
        identifier.getAssigner().setDisplay(authority.name());
        return type.isEmpty() ? identifier : identifier.setType(new CodeableConcept().setText(type));
    }

    public static Identifier typed(String typeSystem, String type, String system, String value) {
        return new Identifier()
                .setType(Elements.concept(typeSystem, type, null))
                .setSystem(system)
                .setValue(value);
    }

    private Optional<String> configuredSystem(String authority) {
        Map<String, String> systems = source.numbering().systems();
        return Optional.ofNullable(systems.get(authority)).or(() -> systems.keySet().stream()
                .filter(authority::equalsIgnoreCase)
                .sorted()
                .findFirst()
                .map(systems::get));
    }

    private static String compact(String value) {
        return StringUtils.isNumeric(value) ? value : SPACING.matcher(value).replaceAll("");
    }

    static boolean passesLuhn(String digits) {
        int sum = 0;
        for (int i = 0; i < digits.length(); i++) {
            int digit = (digits.charAt(digits.length() - 1 - i) - '0') * (i % 2 + 1);
            sum += digit / 10 + digit % 10;
        }
        return sum % 10 == 0;
    }
}
