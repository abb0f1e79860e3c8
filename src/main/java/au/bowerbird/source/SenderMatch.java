package au.bowerbird.source;

import java.util.Locale;

/** An MSH-3 and MSH-4 that a source file claims. An empty one matches any. */
record SenderMatch(String application, String facility) {
    static SenderMatch read(YamlNode match) {
        match.allowing("application", "facility");
        SenderMatch read = new SenderMatch(wanted(match.get("application")), wanted(match.get("facility")));
        if (read.precision() == 0) {
            throw match.error(
                    "give an application, a facility or both; settings for every other sender go in default.yaml");
        }
        return read;
    }

    boolean matches(String sentApplication, String sentFacility) {
        return (application.isEmpty() || application.equalsIgnoreCase(sentApplication))
                && (facility.isEmpty() || facility.equalsIgnoreCase(sentFacility));
    }

    /** When two matches fit a sender, the one with the higher precision wins. */
    int precision() {
        return (application.isEmpty() ? 0 : 2) + (facility.isEmpty() ? 0 : 1);
    }

    private static String wanted(YamlNode node) {
        String text = node.textOr("*");
        return text.equals("*") ? "" : text.toUpperCase(Locale.ROOT);
    }
}
