package au.bowerbird.validation;

import static java.util.function.Predicate.not;

import au.bowerbird.change.Uris;
import au.bowerbird.meaning.VitalSign;
import au.bowerbird.validation.tree.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A profile that an element must meet because of what it says that it is. The resource profiles let these
 * elements through as plain identifiers, addresses and extensions.
 */
enum ImpliedProfile {
    IHI("Identifier", Uris.AU_BASE + "au-ihi", system(Uris.IHI).and(not(ImpliedProfile::isSuperseded))),
    MEDICARE_NUMBER("Identifier", Uris.AU_BASE + "au-medicarecardnumber", system(Uris.MEDICARE)),
    DVA_NUMBER("Identifier", Uris.AU_BASE + "au-dvanumber", system(Uris.DVA).and(not(ImpliedProfile::isSuperseded))),
    RECORD_NUMBER("Identifier", Uris.AU_BASE + "au-medicalrecordnumber", type("MR")),
    ACCESSION_NUMBER(
            "Identifier", Uris.AU_BASE + "au-accessionnumber", type("ACSN").or(type("LACSN"))),
    AUSTRALIAN_ADDRESS("Address", Uris.AU_BASE + "au-address", address -> "AU".equals(address.valueOf("country"))),
    SEX_AT_BIRTH("Extension", Uris.AU_CORE + "au-core-rsg-sexassignedab", ImpliedProfile::isSexAtBirth);

    private static final List<ImpliedProfile> ALL = List.of(values());

    private static final Set<String> TYPES =
            ALL.stream().map(profile -> profile.type).collect(Collectors.toSet());

    final String type;
    final String url;

    @SuppressWarnings("ImmutableEnumChecker") // These predicates hold no state.
    private final Predicate<Node> applies;

    /** An element, and the profile that it must meet. */
    record Claim(Node element, ImpliedProfile profile) {}

    ImpliedProfile(String type, String url, Predicate<Node> applies) {
        this.type = type;
        this.url = url;
        this.applies = applies;
    }

    static List<Claim> claimsIn(Node resource) {
        List<Claim> claims = new ArrayList<>();
        resource.visit(element -> {
            if (TYPES.contains(element.type())) {
                for (ImpliedProfile profile : ALL) {
                    if (profile.appliesTo(element)) {
                        claims.add(new Claim(element, profile));
                    }
                }
            }
        });
        return claims;
    }

    /** The HL7 validator applies these by itself, so only the fast path has to be told. */
    static Stream<String> ofVitalSigns(Node resource) {
        return resource.is("Observation")
                ? resource.children("code").stream()
                        .flatMap(code -> code.children("coding").stream())
                        .flatMap(coding -> VitalSign.of(coding.valueOf("system"), coding.valueOf("code"))
                                .flatMap(VitalSign::impliedProfile)
                                .stream())
                : Stream.empty();
    }

    boolean appliesTo(Node element) {
        return element.is(type) && applies.test(element);
    }

    private static Predicate<Node> system(String system) {
        return identifier -> system.equals(identifier.valueOf("system"));
    }

    /** AU Core allows one of each by its coded type, so a former number can stay only without that type. */
    private static boolean isSuperseded(Node identifier) {
        return "old".equals(identifier.valueOf("use"))
                && identifier.children("type").stream()
                        .allMatch(type -> type.children("coding").isEmpty());
    }

    private static Predicate<Node> type(String code) {
        return identifier -> hasCoding(identifier.children("type"), Uris.IDENTIFIER_TYPE, code);
    }

    private static boolean isSexAtBirth(Node extension) {
        return Uris.RECORDED_SEX_OR_GENDER.equals(extension.valueOf("url"))
                && hasCoding(extension.extensionValues("type"), Uris.SNOMED, Uris.SEX_AT_BIRTH_CODE);
    }

    static boolean hasCoding(List<Node> concepts, String system, String code) {
        for (Node concept : concepts) {
            for (Node coding : concept.children()) {
                if (code.equals(coding.valueOf("code")) && system.equals(coding.valueOf("system"))) {
                    return true;
                }
            }
        }
        return false;
    }
}
