package au.bowerbird.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;

/** One real PgBouncer in transaction mode, for the whole test run. */
public final class PgBouncer {
    private static int port;

    private PgBouncer() {}

    /** The JDBC URL of the same database, through the pooler. */
    public static synchronized String before(String url) {
        int server = URI.create(url.substring("jdbc:".length())).getPort();
        try {
            port = port == 0 ? start(server) : port;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return url.replace("localhost:" + server, "127.0.0.1:" + port);
    }

    private static int start(int server) throws IOException {
        var program = Tools.require("pgbouncer");
        int free = Launcher.freePort();
        var folder = Files.createTempDirectory(
                "pgbouncer", PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x")));
        var settings =
                """
                [databases]
                * = host=127.0.0.1 port=%d user=postgres
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                server_round_robin = 1
                server_idle_timeout = 1
                ignore_startup_parameters = extra_float_digits
                """
                        .formatted(server, free);
        var user = System.getProperty("user.name").equals("root") ? "user = nobody\n" : ""; // it will not run as root
        var log = folder.resolve("log");
        var process = new ProcessBuilder(
                        program.toString(),
                        Files.writeString(folder.resolve("pgbouncer.ini"), settings + user)
                                .toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        Gateway.patiently().until(() -> Files.readString(log).contains("process up") || !process.isAlive());
        return free;
    }
}
