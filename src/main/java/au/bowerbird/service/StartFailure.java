package au.bowerbird.service;

import java.io.File;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.camel.FailedToCreateRouteException;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;

/** Why Quarkus did not start, in one sentence. An error in a route names its file, like one in any other file. */
final class StartFailure {
    private StartFailure() {}

    static String explain(Throwable failure, Path routes) {
        var yaml = ExceptionUtils.throwableOfType(failure, MarkedYamlEngineException.class);
        if (yaml != null && yaml.getProblemMark().isPresent()) {
            var mark = yaml.getProblemMark().get();
            return mark.getName().replaceFirst("^file:", "") + ":" + (mark.getLine() + 1) + ": " + yaml.getProblem();
        }
        var shorthand = isShorthand(failure)
                ? FileUtils.listFiles(routes.toFile(), new String[] {"yaml"}, false).stream()
                        .filter(StartFailure::hasShorthand)
                        .findFirst()
                : Optional.empty();
        if (shorthand.isPresent()) {
            return shorthand.get()
                    + ": a step has a single value where Camel needs its named fields, such as 'simple:'";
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

    /** Reads the file alone, and starts nothing. */
    private static boolean hasShorthand(File file) {
        try (var camel = new DefaultCamelContext()) {
            PluginHelper.getRoutesLoader(camel).loadRoutes(ResourceHelper.resolveResource(camel, "file:" + file));
            return false;
        } catch (Exception e) {
            return isShorthand(e);
        }
    }
}
