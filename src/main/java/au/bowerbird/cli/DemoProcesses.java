package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.settings.SetupException;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;

/** The demo's child processes and temporary folder, which all go when the demo does. */
final class DemoProcesses {
    private final Path folder;
    private final Deque<Process> running = new ArrayDeque<>();
    private boolean stopping;

    DemoProcesses() throws IOException {
        folder = Files.createTempDirectory("bowerbird-demo");
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
    }

    Path folder() {
        return folder;
    }

    /** Starts a command. A site's own settings, such as for TLS or OIDC, are kept from it. */
    Started start(String name, Map<String, String> environment, String... command) throws IOException {
        var log = folder.resolve(name + ".log");
        var builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().keySet().removeIf(variable -> variable.matches("(BOWERBIRD|QUARKUS)_.*"));
        builder.environment().putAll(environment);
        return new Started(name, launch(builder), log);
    }

    record Started(String name, Process process, Path log) {
        /** Returns once it has printed these words. */
        void awaitWords(String words) throws IOException, InterruptedException {
            while (!output().contains(words)) {
                if (process.waitFor(200, TimeUnit.MILLISECONDS)) {
                    throw stopped("the " + name + " did not start:\n" + output().strip());
                }
            }
        }

        private String output() throws IOException {
            return new String(Files.readAllBytes(log), UTF_8);
        }
    }

    /** Waits for Ctrl-C. */
    void await() {
        CompletableFuture.anyOf(running.stream().map(Process::onExit).toArray(CompletableFuture[]::new))
                .join();
        throw stopped("a part of the demo has stopped, so the rest stops too.");
    }

    private synchronized Process launch(ProcessBuilder builder) throws IOException {
        if (stopping) {
            throw stopped("the demo was stopped.");
        }
        running.push(builder.start());
        return running.getFirst();
    }

    /** Ctrl-C reaches the children too, and is no fault: give it a moment to end this process quietly. */
    private static SetupException stopped(String sentence) {
        Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
        return new SetupException(sentence);
    }

    private synchronized void stop() {
        stopping = true;
        for (var process : running) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join(); // nothing of theirs is worth a slower stop
        }
        FileUtils.deleteQuietly(folder.toFile());
    }
}
