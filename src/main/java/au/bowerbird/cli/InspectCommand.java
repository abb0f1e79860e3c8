package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.inspection.Inspection;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.source.Mappings;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "inspect",
        description =
                "Says what a file is and would become, and prints a draft of its source file, to save in mappings/sources/.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:it was inspected", "1:it is of a kind that is not read", "2:wrong usage"})
final class InspectCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source = new SourceOptions();

    @Parameters(paramLabel = "FILE", description = "HL7 messages, a table, or an archive of them.")
    private Path file = Path.of("");

    @Override
    public Integer call() {
        InputFile.requireReadable(file);
        Mappings mappings = source.mappings(Settings.load());
        try (InputFile input = InputFile.of(file)) {
            Inspection inspection = Inspection.of(input.seekable(), mappings, source.in(mappings));
            new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8).print(inspection.asSourceFile());
            return inspection.isReadable() ? 0 : 1;
        } catch (IOException | UncheckedIOException e) {
            throw new SetupException(file + " cannot be read: " + e.getMessage() + ".", e);
        }
    }
}
