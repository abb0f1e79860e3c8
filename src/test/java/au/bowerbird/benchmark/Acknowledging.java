package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/** Durable ACKs with delivery paused, beside a server that does nothing but append and sync each frame. */
final class Acknowledging {
    private static final byte[] BARE_ACK = "\u000BMSH|^~\\&\rMSA|AA\r\u001C\r".getBytes(UTF_8);
    private static final int ROUNDS = Benchmark.quickOr(5, 15);
    private static final int MESSAGES = 2000;

    private Acknowledging() {}

    static void compare() throws Exception {
        Traffic traffic = new Traffic(4);
        try (Gateway gateway = Service.withNoServer().start();
                ServerSocket bare = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Service.delivery(gateway, "pause");
            new Thread(() -> appendAndSync(bare)).start();
            Benchmark.progress("warming up the listener");
            Service.send(gateway.mllpPort(), 8, traffic.adt(Benchmark.quickOr(30_000, 100_000)));
            Service.send(gateway.mllpPort(), 1, traffic.adt(Benchmark.quickOr(5000, 20_000)));
            Benchmark.progress("timing the bare server, one connection and eight, in turn");
            List<Double> bareRates = new ArrayList<>();
            List<Double> onOne = new ArrayList<>();
            List<Double> onEight = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                bareRates.add(Service.send(bare.getLocalPort(), 1, traffic.adt(MESSAGES)));
                onOne.add(Service.send(gateway.mllpPort(), 1, traffic.adt(MESSAGES)));
                onEight.add(Service.send(gateway.mllpPort(), 8, traffic.adt(MESSAGES)));
            }
            Benchmark.ratio(
                    "durable ACKs, one connection",
                    Benchmark.median(onOne),
                    "bare append and sync",
                    Benchmark.median(bareRates),
                    0.4);
            Benchmark.ratio(
                    "durable ACKs, 8 connections",
                    Benchmark.median(onEight),
                    "our own on one",
                    Benchmark.median(onOne),
                    2);
        }
    }

    static void atTenTimesTheSize() throws Exception {
        Traffic traffic = new Traffic(4);
        try (Gateway gateway = Service.withNoServer().start()) {
            Service.delivery(gateway, "pause");
            double usual = rateAt(60_000, gateway, traffic);
            Benchmark.ratio(
                    "ACKs, 600,000 in the journal",
                    rateAt(600_000, gateway, traffic),
                    "60,000 in the journal",
                    usual,
                    0.8);
        }
    }

    private static double rateAt(int records, Gateway gateway, Traffic traffic) throws Exception {
        Benchmark.progress("filling the journal to " + records + " records");
        while (gateway.count("pending") < records) {
            Service.send(gateway.mllpPort(), 8, traffic.adt(20_000));
        }
        List<Double> rates = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            rates.add(Service.send(gateway.mllpPort(), 8, traffic.adt(MESSAGES)));
        }
        return Benchmark.median(rates);
    }

    private static void appendAndSync(ServerSocket server) {
        byte[] buffer = new byte[1 << 16];
        try (FileChannel file = FileChannel.open(Launcher.newFolder().resolve("frames"), CREATE, APPEND)) {
            for (int round = 0; round < ROUNDS; round++) {
                try (Socket socket = server.accept()) {
                    socket.setTcpNoDelay(true);
                    for (int count; (count = socket.getInputStream().read(buffer)) > 0; ) {
                        file.write(ByteBuffer.wrap(buffer, 0, count));
                        if (count > 1 && buffer[count - 2] == 0x1C) {
                            file.force(false);
                            socket.getOutputStream().write(BARE_ACK);
                        }
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
