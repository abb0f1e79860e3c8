package au.bowerbird.delivery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;

/** The settings that say what the FHIR server takes, where we cannot find out by ourselves. */
@Internal
public final class ServerChoices {
    static final ServerChoices NONE = new ServerChoices(Limits.NONE, ProfileClaims.ALL);

    public final Limits limits;
    public final ProfileClaims profiles;

    private ServerChoices(Limits limits, ProfileClaims profiles) {
        this.limits = limits;
        this.profiles = profiles;
    }

    public static ServerChoices from(Settings settings) {
        return new ServerChoices(
                settings.find(Setting.BUNDLE_ENTRIES)
                        .map(most -> Limits.NONE.atMost(Limit.BUNDLE_ENTRIES, most))
                        .orElse(Limits.NONE),
                new ProfileClaims(settings.get(Setting.PROFILES)));
    }
}
