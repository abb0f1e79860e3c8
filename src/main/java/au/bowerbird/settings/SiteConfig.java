package au.bowerbird.settings;

import io.smallrye.config.PropertiesConfigSource;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.eclipse.microprofile.config.spi.ConfigSourceProvider;

/** Shows Quarkus and the routes' placeholders the home folder's application.properties, and the defaults. */
public final class SiteConfig implements ConfigSourceProvider {
    private static final int ABOVE_THE_JAR_BELOW_THE_ENVIRONMENT = 260;

    @Override
    public Iterable<ConfigSource> getConfigSources(ClassLoader loader) {
        var home = System.getProperty(Settings.HOME);

        var values = new HashMap<String, String>();
        for (var setting : Setting.all()) {
            if (setting.fallback() != null) {
                values.put(setting.name(), setting.fallback());
            }
        }
        if (home == null) {
            // The build, dev mode or a test. A site's own file must not get into the jar.
            values.keySet().removeIf(name -> !name.startsWith("bowerbird."));
            return List.of(new PropertiesConfigSource(values, "defaults", 0));
        }
        var file = Path.of(home, Settings.FILE);
        Settings.read(file).forEach((name, line) -> {
            if (!line.getValue().isBlank()) {
                values.put(name, line.getValue().strip());
            }
        });
        return List.of(new PropertiesConfigSource(values, file.toString(), ABOVE_THE_JAR_BELOW_THE_ENVIRONMENT));
    }
}
