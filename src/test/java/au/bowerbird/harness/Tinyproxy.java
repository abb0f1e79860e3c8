package au.bowerbird.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real outbound proxy on loopback, which wants a password. */
public final class Tinyproxy implements AutoCloseable {
    private final int port = Launcher.freePort();
    private final Path log;
    private final Process process;

    public Tinyproxy(Path folder, String user, String password) throws IOException {
        var program = Tools.require("tinyproxy");
        var settings = Files.writeString(
                folder.resolve("tinyproxy.conf"),
                "Listen 127.0.0.1\nPort %d\nLogLevel Info\nBasicAuth %s %s\n".formatted(port, user, password));
        log = folder.resolve("tinyproxy.log");
        process = new ProcessBuilder(program.toString(), "-d", "-c", settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Gateway.patiently().until(() -> log().contains("Accepting connections") || !process.isAlive());
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public String log() throws IOException {
        return Files.readString(log);
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
