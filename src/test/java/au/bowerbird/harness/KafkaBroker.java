package au.bowerbird.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A real Kafka broker in a process of its own, on loopback. */
public final class KafkaBroker implements AutoCloseable {
    private final Path folder = Launcher.newFolder();
    private final String address = "127.0.0.1:" + Launcher.freePort();
    private final Map<String, Object> client = Map.of("bootstrap.servers", address);
    private final Process process;

    public KafkaBroker() throws IOException, InterruptedException {
        var settings = Files.writeString(
                        folder.resolve("server.properties"),
                        """
                        process.roles=broker,controller
                        node.id=1
                        listeners=PLAINTEXT://%1$s,CONTROLLER://127.0.0.1:%2$d
                        controller.listener.names=CONTROLLER
                        controller.quorum.voters=1@127.0.0.1:%2$d
                        log.dirs=%3$s
                        offsets.topic.replication.factor=1
                        offsets.topic.num.partitions=1
                        group.initial.rebalance.delay.ms=0
                        """
                                .formatted(address, Launcher.freePort(), folder.resolve("data")))
                .toString();
        java("kafka.tools.StorageTool", "format", "-t", Uuid.randomUuid().toString(), "-c", settings)
                .waitFor();
        process = java("kafka.Kafka", settings);
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    public String address() {
        return address;
    }

    /** Waits for the broker to start. */
    public void send(String topic, byte[]... values) throws Exception {
        try (var producer = new KafkaProducer<>(client, new ByteArraySerializer(), new ByteArraySerializer())) {
            for (var value : values) {
                producer.send(new ProducerRecord<>(topic, value)).get();
            }
        }
    }

    /** How many records the group has said that it has. */
    public long committed(String group) throws Exception {
        try (var admin = Admin.create(client)) {
            return admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get().values().stream()
                    .mapToLong(OffsetAndMetadata::offset)
                    .sum();
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private Process java(String... arguments) throws IOException {
        var command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(
                        ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
                .start();
    }
}
