package au.bowerbird.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.camel.FailedToCreateRouteException;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;

/** Why Quarkus did not start, in one sentence. An error in a route names its file and line, like one in any other file. */
final class StartFailure {
    private static final Pattern KEY_AND_VALUE = Pattern.compile("^[^#]*: +[^ #]");

    private StartFailure() {}

    static String explain(Throwable failure, Path routes) {
        var yaml = ExceptionUtils.throwableOfType(failure, MarkedYamlEngineException.class);
        if (yaml != null && yaml.getProblemMark().isPresent()) {
            var mark = yaml.getProblemMark().get();
            return mark.getName().replaceFirst("^file:", "") + ":" + (mark.getLine() + 1) + ": " + yaml.getProblem();
        }
        var shorthand = isShorthand(failure)
                ? FileUtils.listFiles(routes.toFile(), new String[] {"yaml"}, false).stream()
                        .flatMap(file -> placeOfShorthand(file).stream())
                        .findFirst()
                : Optional.empty();
        if (shorthand.isPresent()) {
            return shorthand.get()
                    + ": a step has a single value where Camel needs its named fields, such as 'uri:' or 'simple:'";
        }
        var route = ExceptionUtils.throwableOfType(failure, FailedToCreateRouteException.class);
        return (route == null ? "" : "the route " + route.getRouteId() + ": ")
                + StringUtils.normalizeSpace(ExceptionUtils.getRootCauseMessage(failure));
    }

    /** Camel refuses a step like {@code transform: upper} with no file, line or message. */
    private static boolean isShorthand(Throwable failure) {
        return ExceptionUtils.getRootCause(failure) instanceof UnsupportedOperationException cause
                && cause.getMessage() == null;
    }

    /** Reads more and more of the file, until Camel refuses it so. */
    private static Optional<String> placeOfShorthand(File file) {
        try {
            var lines = FileUtils.readLines(file, UTF_8);
            if (!hasShorthand(lines)) {
                return Optional.empty();
            }
            return IntStream.rangeClosed(1, lines.size())
                    .filter(line -> KEY_AND_VALUE.matcher(lines.get(line - 1)).find())
                    .filter(line -> hasShorthand(lines.subList(0, line)))
                    .mapToObj(line -> file + ":" + line)
                    .findFirst()
                    .or(() -> Optional.of(file.toString()));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    /** Starts nothing. */
    private static boolean hasShorthand(List<String> lines) {
        try (var camel = new DefaultCamelContext()) {
            PluginHelper.getRoutesLoader(camel)
                    .loadRoutes(ResourceHelper.fromString("part.yaml", String.join("\n", lines)));
            return false;
        } catch (Exception e) {
            return isShorthand(e);
        }
    }
}
