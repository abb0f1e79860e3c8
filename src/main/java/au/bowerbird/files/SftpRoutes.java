package au.bowerbird.files;

import au.bowerbird.source.Mappings;
import au.bowerbird.source.SftpFolder;
import au.bowerbird.source.Source;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.TemplatedRouteBuilder;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Keeps one route, made from the template in routes/files.yaml, for each source that has an SFTP folder. */
public final class SftpRoutes {
    /** What every SFTP route works with. A source file's relative paths start at {@code home}. */
    public record Parts(
            Supplier<Mappings> mappings,
            FileFolders folders,
            FileIntake intake,
            FileWatch watch,
            Path home,
            Clock clock) {}

    /** The settings that are fixed in a route's endpoint. */
    private record Endpoint(SftpFolder folder, String doneFile) {}

    private final Parts parts;
    private final Map<String, Endpoint> running = new HashMap<>();

    public SftpRoutes(Parts parts) {
        this.parts = parts;
    }

    /** Adds, replaces and removes routes to match the mappings in force. */
    public void follow(CamelContext camel) throws Exception {
        Map<String, Endpoint> wanted = new HashMap<>();
        for (Source source : parts.mappings().get().sources()) {
            SftpFolder folder = source.fileSettings().sftp();
            if (folder != null) {
                wanted.put(
                        source.name(),
                        new Endpoint(folder, source.fileSettings().doneFile()));
            }
        }
        for (String source : Set.copyOf(running.keySet())) {
            if (!Objects.equals(running.get(source), wanted.get(source))) {
                camel.getRouteController().stopRoute(routeId(source));
                camel.removeRoute(routeId(source));
                running.remove(source);
                parts.watch().recovered(source, FileWatch.Stage.SFTP);
            }
        }
        wanted.forEach((source, endpoint) -> {
            if (running.putIfAbsent(source, endpoint) == null) {
                add(camel, source, endpoint);
            }
        });
    }

    private void add(CamelContext camel, String source, Endpoint endpoint) {
        SftpFolder folder = endpoint.folder();
        TemplatedRouteBuilder route = TemplatedRouteBuilder.builder(camel, "sftp")
                .routeId(routeId(source))
                .bean("poll", new SftpPoll(source, folder, parts))
                .parameter("host", folder.host())
                .parameter("port", folder.port())
                .parameter("folder", folder.folder())
                .parameter("delete", folder.moveTo().isEmpty());
        if (!folder.moveTo().isEmpty()) {
            route.parameter("moveTo", folder.moveTo());
        }
        if (!endpoint.doneFile().isEmpty()) {
            route.parameter("doneFile", "${file:name}" + endpoint.doneFile());
        }
        try {
            route.add();
        } catch (RuntimeException e) {
            parts.watch()
                    .failed(
                            source,
                            FileWatch.Stage.SFTP,
                            "its route cannot be made from the sftp template in routes/: "
                                    + ExceptionUtils.getRootCauseMessage(e));
        }
    }

    private static String routeId(String source) {
        return "sftp-" + source;
    }
}
