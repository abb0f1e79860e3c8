package au.bowerbird.cli;

import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.settings.SetupException;
import com.google.common.base.Preconditions;
import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import javax.net.ssl.SSLException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "send",
        header = "Sends HL7 messages by MLLP and prints their ACKs.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:Every message was accepted.", "1:Some were refused.", "2:Wrong usage, or no connection."})
final class SendCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "HOST:PORT", description = "The listener, such as localhost:2575.")
    private String address = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "FILE", description = "Holds one message or many.")
    private List<Path> files = List.of();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for an ACK (default: 30).")
    private int timeout = 30;

    @Mixin
    private TlsOptions tls = new TlsOptions();

    private boolean refused;

    @Override
    public Integer call() {
        var listener = listener();
        if (timeout < 1 || timeout > 3600) {
            throw new SetupException("--timeout must be from 1 to 3600 seconds.");
        }
        for (var file : files) {
            if (Files.isDirectory(file) || !Files.isReadable(file)) {
                throw new SetupException(file + " is not a file that can be read.");
            }
        }
        try (var sender = new Sender(connect(listener), this::print)) {
            for (var file : files) {
                send(sender, file);
            }
        } catch (IOException e) {
            throw new SetupException("the connection to " + address + " failed: " + e.getMessage() + ".", e);
        }
        return refused ? 1 : 0;
    }

    private HostAndPort listener() {
        try {
            var listener = HostAndPort.fromString(address);
            Preconditions.checkArgument(listener.hasPort());
            return listener;
        } catch (IllegalArgumentException e) {
            throw new SetupException("'" + address + "' is not HOST:PORT, such as localhost:2575.", e);
        }
    }

    private MllpClient connect(HostAndPort listener) {
        try {
            return MllpClient.connect(
                    tls.sockets(), listener.getHost(), listener.getPort(), Duration.ofSeconds(timeout));
        } catch (SSLException e) {
            throw new SetupException("TLS with " + address + " failed: " + e.getMessage() + ".", e);
        } catch (IOException e) {
            var cause = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw new SetupException("cannot connect to " + address + " (" + cause + "): is the service running?", e);
        }
    }

    private void send(Sender sender, Path file) {
        try {
            if (sender.send(file) == 0) {
                System.err.println(file + ": there is no message in this file");
                refused = true;
            }
        } catch (SocketTimeoutException e) {
            throw new SetupException(file + ": no ACK came from " + address + " in " + timeout + " seconds.", e);
        } catch (IOException e) {
            throw new SetupException(file + ": sending to " + address + " failed: " + e.getMessage() + ".", e);
        }
    }

    private void print(Sender.Ack ack) {
        System.out.println(ack.text() + "\n");
        refused |= !ack.positive();
    }
}
