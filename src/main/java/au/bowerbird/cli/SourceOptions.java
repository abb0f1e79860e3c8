package au.bowerbird.cli;

import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.source.MappingException;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import au.bowerbird.source.Source;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say whose files a command reads. */
final class SourceOptions {
    @Option(
            names = "--pid8",
            paramLabel = "MEANING",
            description =
                    "What PID-8 means at a source that declares nothing: recorded, sex-at-birth or gender-identity.")
    private @Nullable String pid8;

    @Option(names = "--source", paramLabel = "NAME", description = "The files' source, as named in mappings/sources/.")
    private String sourceName = Mappings.DEFAULT;

    Mappings mappings(Settings settings) {
        Mappings mappings;
        try {
            mappings = settings.mappings(pid8 == null ? null : Pid8.parse(pid8));
        } catch (MappingException e) {
            throw new SetupException(e.getMessage() + ".", e);
        } catch (IllegalArgumentException e) {
            throw new SetupException("--pid8 " + e.getMessage() + ".", e);
        }
        if (!mappings.hasFileFor(sourceName)) {
            throw new SetupException("--source '" + sourceName + "' has no file in "
                    + settings.get(Setting.MAPPINGS_DIR).resolve("sources") + "; there are "
                    + mappings.sources().stream().map(Source::name).collect(Collectors.joining(", ")) + ".");
        }
        return mappings;
    }

    Source in(Mappings mappings) {
        return mappings.named(sourceName);
    }
}
