package au.bowerbird.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Runs the packaged application through ./bowerbird, as a user would. */
public final class Launcher {
    static final Path CHECKOUT = Path.of("").toAbsolutePath();

    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();

    private static final Set<Socket> HELD = ConcurrentHashMap.newKeySet();

    public record Result(int exitCode, String out, String err) {}

    private Launcher() {}

    /** Runs a command to its end. */
    public static Result run(Map<String, String> environment, String... arguments) {
        return run(environment, new byte[0], arguments);
    }

    public static Result run(Map<String, String> environment, byte[] input, String... arguments) {
        return run(CHECKOUT, environment, input, arguments);
    }

    public static Result run(Path home, Map<String, String> environment, byte[] input, String... arguments) {
        try {
            var folder = newFolder();
            var process = command(home, environment, arguments)
                    .redirectInput(Files.write(folder.resolve("in"), input).toFile())
                    .redirectOutput(folder.resolve("out").toFile())
                    .redirectError(folder.resolve("err").toFile())
                    .start();
            if (!process.waitFor(5, TimeUnit.MINUTES)) {
                process.destroyForcibly();
                throw new IllegalStateException("bowerbird did not finish: see " + folder);
            }
            return new Result(
                    process.exitValue(),
                    Files.readString(folder.resolve("out")),
                    Files.readString(folder.resolve("err")));
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** An installed copy runs from the folder above its own. */
    static ProcessBuilder command(Path home, Map<String, String> environment, String... arguments) {
        var command = new ArrayList<>(List.of(home.resolve("bowerbird").toString()));
        command.addAll(List.of(arguments));
        var builder = new ProcessBuilder(command).directory((home.equals(CHECKOUT) ? home : home.getParent()).toFile());
        builder.environment().keySet().removeIf(name -> name.matches("(BOWERBIRD|QUARKUS)_.*"));
        builder.environment().put("JAVA_OPTS", "-Xmx768m -XX:TieredStopAtLevel=1");
        builder.environment().putAll(environment);
        return builder;
    }

    /** Under target/, so that a failed test's logs and journal can be read afterwards. */
    public static Path newFolder() {
        try {
            return Files.createTempDirectory(
                    Files.createDirectories(Path.of("target/it").toAbsolutePath()), "run");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A port that this process holds for good and never listens on, so that it refuses a connection and is nobody else's. */
    public static int refusingPort() {
        try {
            var socket = new Socket();
            socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            HELD.add(socket);
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From below the range of outgoing connections, one of which could take the port during a restart. */
    public static int freePort() {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(20_000, 32_000);
            try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                if (PORTS_GIVEN.add(port)) {
                    return socket.getLocalPort();
                }
            } catch (IOException taken) {
                PORTS_GIVEN.add(port);
            }
        }
    }
}
