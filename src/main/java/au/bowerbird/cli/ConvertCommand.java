package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Conversion;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.source.MappingException;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import au.bowerbird.source.Source;
import au.bowerbird.validation.Validator;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "convert",
        description = "Applies the files in order to an empty local target, and prints the resulting FHIR as NDJSON.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:nothing was refused", "1:some records were refused; the rest were converted", "2:wrong usage"
        })
final class ConvertCommand implements Callable<Integer> {
    @Option(
            names = "--pid8",
            paramLabel = "MEANING",
            description =
                    "What PID-8 means at a source that declares nothing: recorded, sex-at-birth or gender-identity.")
    private @Nullable String pid8;

    @Option(names = "--source", paramLabel = "NAME", description = "The files' source, as named in mappings/sources/.")
    private String sourceName = Mappings.DEFAULT;

    @Option(names = "--no-validate", description = "Skip validation.")
    private boolean noValidate;

    @Parameters(arity = "1..*", paramLabel = "FILE", description = "HL7 messages, batches, CSV, TSV or .xlsx.")
    private List<Path> files = new ArrayList<>();

    @Override
    public Integer call() {
        for (Path file : files) {
            if (!Files.isReadable(file) || Files.isDirectory(file)) {
                throw new SetupException(file
                        + (Files.isDirectory(file)
                                ? " is a folder: name the files in it."
                                : " does not exist, or cannot be read."));
            }
        }
        Settings settings = Settings.load();
        Mappings mappings = mappings(settings);
        ConvertReport report =
                new ConvertReport(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8), mappings);
        Workspace.Options options = new Workspace.Options(settings.get(Setting.SEX_AT_BIRTH_OBSERVATION));
        try (Conversion conversion = new Conversion(mappings, checker(settings), options)) {
            for (Path file : files) {
                apply(conversion, file, mappings.named(sourceName), report.of(file));
            }
            conversion.refuseHeld();
            PrintWriter out = new PrintWriter(new BufferedWriter(
                    new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8), 1 << 16));
            report.clearProgress();
            conversion.resources(json -> {
                out.append(json).append('\n');
                report.countResource();
            });
            if (out.checkError()) {
                throw new SetupException("the output could not be written in full.");
            }
        } catch (UncheckedIOException e) {
            throw new SetupException(
                    e.getCause() == null ? e.toString() : e.getCause().getMessage() + ".", e);
        }
        report.summarise();
        return report.anyRefused() ? 1 : 0;
    }

    private static void apply(Conversion conversion, Path file, Source source, Conversion.Listener listener) {
        try {
            // Readers look at a file more than once, which a pipe does not allow.
            Path seekable = Files.isRegularFile(file) ? file : Files.createTempFile("bowerbird", null);
            try {
                if (!seekable.equals(file)) {
                    try (OutputStream copy = Files.newOutputStream(seekable)) {
                        Files.copy(file, copy);
                    }
                }
                conversion.read(seekable, source, listener);
            } finally {
                if (!seekable.equals(file)) {
                    Files.delete(seekable);
                }
            }
        } catch (IOException e) {
            listener.refused(1, new Refusal(Refusal.Reason.UNREADABLE, "file", "it cannot be read: " + e.getMessage()));
        }
    }

    private Mappings mappings(Settings settings) {
        Mappings mappings;
        try {
            mappings = Mappings.load(
                    settings.get(Setting.MAPPINGS_DIR),
                    pid8 == null ? settings.find(Setting.PID8).orElse(null) : Pid8.parse(pid8));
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

    private Checker checker(Settings settings) {
        if (noValidate) {
            return Checker.NONE;
        }
        try {
            return Validator.load(new Validator.Options(
                    settings.find(Setting.PACKAGES_DIR).orElse(null), settings.get(Setting.FAST_PATH), 0))::check;
        } catch (IllegalArgumentException e) {
            throw new SetupException(String.valueOf(e.getMessage()), e);
        }
    }
}
