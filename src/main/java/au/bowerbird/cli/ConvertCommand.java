package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Conversion;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.validation.Validator;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "convert",
        description = "Applies the files in order to an empty local target, and prints the resulting FHIR as NDJSON.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:nothing was refused", "1:some records were refused; the rest were converted", "2:wrong usage"
        })
final class ConvertCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source = new SourceOptions();

    @Option(names = "--no-validate", description = "Skip validation.")
    private boolean noValidate;

    @Parameters(arity = "1..*", paramLabel = "FILE", description = "HL7 messages, tables, or archives of them.")
    private List<Path> files = new ArrayList<>();

    @Override
    public Integer call() {
        files.forEach(InputFile::requireReadable);
        Settings settings = Settings.load();
        Checker checker = checker(settings);
        Mappings mappings = source.mappings(settings);
        ConvertReport report =
                new ConvertReport(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8), mappings);
        Workspace.Options options = settings.mergeOptions();
        try (Conversion conversion =
                new Conversion(mappings, checker, options, Runtime.getRuntime().availableProcessors())) {
            for (Path file : files) {
                apply(conversion, file, source.in(mappings), report.of(file.toString()));
            }
            conversion.refuseHeld();
            PrintStream out = new PrintStream(
                    new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16), false, UTF_8);
            report.clearProgress();
            conversion.resources(json -> {
                out.writeBytes(json.getBytes(UTF_8));
                out.write('\n');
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
        try (InputFile input = InputFile.of(file)) {
            conversion.read(input.seekable(), source, listener);
        } catch (IOException e) {
            listener.refused(1, new Refusal(Refusal.Reason.UNREADABLE, "file", "it cannot be read: " + e.getMessage()));
        }
    }

    private Checker checker(Settings settings) {
        if (noValidate) {
            return Checker.NONE;
        }
        Validator validator = settings.validator(0);
        CompletableFuture<Void> unused =
                CompletableFuture.runAsync(validator::warmUp); // while the mappings and the first file are read
        return validator::check;
    }
}
