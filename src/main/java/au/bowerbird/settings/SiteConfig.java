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
        if (home == null) {
            return List.of(); // the build
        }
        var values = new HashMap<String, String>();
        for (var setting : Setting.all()) {
            if (setting.fallback() != null) {
                values.put(setting.name(), setting.fallback());
            }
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
