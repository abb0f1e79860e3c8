package au.bowerbird.delivery;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.Write;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CanonicalType;

/**
 * The profiles that a write may claim. A resource is checked against its profile whether or not it claims it.
 *
 * @param allows a name, like au-core-patient
 */
@Internal
public record ProfileClaims(Predicate<String> allows) {
    static final ProfileClaims ALL = new ProfileClaims(name -> true);
    public static final String CLAIM = "claim ";

    public static boolean isOurs(CanonicalType profile) {
        return StringUtils.startsWithAny(profile.getValue(), Uris.AU_CORE, Uris.AU_BASE);
    }

    /** Takes the other claims off the resources, unless they were there already. A write that added nothing else goes too. */
    public List<Write> applyTo(List<Write> writes) {
        return writes.stream()
                .filter(write -> !dropsAClaim(write) || write.isAChange())
                .toList();
    }

    private boolean dropsAClaim(Write write) {
        var before = write.before();
        return write.resource()
                .getMeta()
                .getProfile()
                .removeIf(profile -> isOurs(profile)
                        && !allows.test(StringUtils.substringAfterLast(profile.getValue(), "/"))
                        && (before == null || !before.getMeta().hasProfile(profile.getValue())));
    }
}
