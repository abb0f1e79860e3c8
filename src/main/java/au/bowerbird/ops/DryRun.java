package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Conversion;
import au.bowerbird.inspection.Inspection;
import au.bowerbird.monitor.Words;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.source.MappingException;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import au.bowerbird.source.Source;
import au.bowerbird.validation.Validator;
import com.fasterxml.jackson.databind.JsonNode;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/** Converts messages or a table as the convert command would. Nothing is kept or sent. */
@Singleton
public class DryRun {
    /** The whole result is held in memory. */
    private static final int MOST_RECORDS = 5000;

    private static final int SECONDS_TO_WAIT = 30;

    public record Result(int converted, int refused, List<Line> findings, List<JsonNode> resources) {}

    /**
     * One finding.
     *
     * @param number the message's place in the input, or the row's as a spreadsheet shows it
     * @param level refused or warning
     */
    public record Line(int number, String level, String field, String cause) {}

    private final CurrentMappings mappings;
    private final Validator validator;
    private final Settings settings;

    /** Dry runs go one at a time, so that trying things out cannot starve intake. */
    private final Semaphore turn = new Semaphore(1, true);

    DryRun(CurrentMappings mappings, Validator validator, Settings settings) {
        this.mappings = mappings;
        this.validator = validator;
        this.settings = settings;
    }

    public List<String> sources() {
        return mappings.get().sources().stream().map(Source::name).toList();
    }

    /** Takes the parameters source and pid8, which mean what convert's options do. */
    public Result convert(InputStream input, Map<String, List<String>> parameters)
            throws IOException, InterruptedException {
        return onFile(input, parameters, this::converted);
    }

    /** A dry run's result, with what the inspect command would say. */
    @Internal
    public record Inspected(Result result, Inspection inspection) {}

    @Internal
    public Inspected inspect(InputStream input, Map<String, List<String>> parameters)
            throws IOException, InterruptedException {
        return onFile(
                input,
                parameters,
                (file, chosen, source) ->
                        new Inspected(converted(file, chosen, source), Inspection.of(file, chosen, source)));
    }

    private interface Work<T> {
        T on(Path file, Mappings mappings, Source source) throws IOException;
    }

    private <T> T onFile(InputStream input, Map<String, List<String>> parameters, Work<T> work)
            throws IOException, InterruptedException {
        var query = new Query(parameters, "source", "pid8");
        var chosen = mappings(query.choice("pid8", Pid8.class));
        var source = requireNonNullElse(query.text("source"), Mappings.DEFAULT);
        if (!chosen.hasFileFor(source)) {
            throw RequestFailure.bad("source must be one of " + String.join(", ", sources()) + ".");
        }
        var file = Files.createTempFile("bowerbird", null); // readers look at a file more than once
        try {
            copy(input, file);
            if (!turn.tryAcquire(SECONDS_TO_WAIT, TimeUnit.SECONDS)) {
                throw new RequestFailure(503, "Other dry runs are under way: try again shortly.");
            }
            try {
                return work.on(file, chosen, chosen.named(source));
            } finally {
                turn.release();
            }
        } finally {
            Files.delete(file);
        }
    }

    public void requireSmallEnough(long bytes) {
        long limit = settings.get(Setting.MAX_MESSAGE_SIZE);
        if (bytes > limit) {
            throw tooLarge(Words.count(limit, "byte"));
        }
    }

    private void copy(InputStream input, Path file) throws IOException {
        var bounded = BoundedInputStream.builder()
                .setInputStream(input)
                .setMaxCount(settings.get(Setting.MAX_MESSAGE_SIZE) + 1)
                .get();
        try (var out = Files.newOutputStream(file)) {
            long bytes = bounded.transferTo(out);
            requireSmallEnough(bytes);
            if (bytes == 0) {
                throw RequestFailure.bad("There is nothing to convert: give HL7 messages or a table.");
            }
        }
    }

    private Result converted(Path file, Mappings chosen, Source source) throws IOException {
        var options = settings.mergeOptions();
        try (var conversion = new Conversion(chosen, validator::check, options)) {
            var heard = new Heard();
            conversion.apply(file, source, heard);
            var resources = new ArrayList<JsonNode>();
            conversion.resources(json -> resources.add(Json.read(json)));
            return new Result(heard.converted, heard.refused, heard.lines, resources);
        }
    }

    private Mappings mappings(@Nullable Pid8 meaning) {
        try {
            return meaning == null ? mappings.get() : settings.mappings(meaning);
        } catch (MappingException e) {
            throw RequestFailure.conflict("pid8 cannot be tried while a mapping file is broken. " + e.getMessage());
        }
    }

    private static RequestFailure tooLarge(String limit) {
        return new RequestFailure(413, "A dry run takes up to " + limit + ": use the convert command for more.");
    }

    private static final class Heard implements Conversion.Listener {
        final List<Line> lines = new ArrayList<>();
        int converted;
        int refused;
        /** The file's name, which goes before each cause when an archive has several files. */
        String member = "";

        @Override
        public Conversion.Listener member(String name) {
            member = "in " + Findings.quote(name) + ", ";
            return this;
        }

        @Override
        public void converted(int number, Changes changes, List<Finding> findings) {
            requireRoom();
            converted++;
            findings.forEach(finding -> warning(number, finding));
        }

        @Override
        public void refused(int number, Refusal refusal) {
            requireRoom();
            refused++;
            lines.add(new Line(number, "refused", refusal.field(), member + refusal.getMessage()));
        }

        @Override
        public void warning(int number, Finding finding) {
            lines.add(new Line(number, "warning", finding.field(), member + finding.cause()));
        }

        private void requireRoom() {
            if (converted + refused == MOST_RECORDS) {
                throw tooLarge(Words.count(MOST_RECORDS, "record"));
            }
        }
    }
}
