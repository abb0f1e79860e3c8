package au.bowerbird.monitor;

import au.bowerbird.intake.Hl7Intake;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Finished;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.service.CurrentMappings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.quarkus.runtime.Startup;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Every bowerbird_* metric. Counters and timers are of this node's work; gauges read the overview. */
@Startup
@Singleton
@Named("meters")
public class Meters {
    private static final List<String> OUTCOMES = List.of("accepted", "refused", "ignored", "delivered", "held");

    private final Monitor monitor;
    private final Activity activity;
    private final Clock clock;
    private final CurrentMappings mappings;
    private final SourceLabels labels;
    private final MeterProvider<Counter> records;
    private final MeterProvider<Counter> findings;
    private final Timer deliveryLatency;
    private final MultiGauge silences;
    private final MultiGauge problems;

    Meters(
            MeterRegistry registry,
            Monitor monitor,
            Activity activity,
            Journal journal,
            Hl7Intake intake,
            CurrentMappings mappings,
            Clock clock) {
        this.monitor = monitor;
        this.activity = activity;
        this.clock = clock;
        this.mappings = mappings;
        labels = new SourceLabels(source -> mappings.get().hasFileFor(source));
        records = Counter.builder("bowerbird.records")
                .description("Records that this node accepted, refused, ignored, delivered or held")
                .withRegistry(registry);
        findings = Counter.builder("bowerbird.findings")
                .description("Warnings on the records that this node applied")
                .withRegistry(registry);
        deliveryLatency = Timer.builder("bowerbird.delivery.latency")
                .description("From a record's arrival, or its replay, to its delivery")
                .serviceLevelObjectives(millis(25, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000, 300_000, 3_600_000))
                .register(registry);
        var ackLatency = Timer.builder("bowerbird.ack.latency")
                .description("From starting on a whole message to its commit, when its ACK goes")
                .serviceLevelObjectives(millis(1, 2, 5, 10, 25, 50, 100, 250, 1000, 5000))
                .register(registry);
        silences = MultiGauge.builder("bowerbird.source.silence.seconds")
                .description("Time since the source last sent anything")
                .register(registry);
        problems = MultiGauge.builder("bowerbird.problem")
                .description("1 while a problem lasts")
                .register(registry);
        registerGauges(registry);
        intake.onAnswered(ackLatency::record);
        journal.onAppended(this::appended);
        journal.queue().onFinished(this::finished);
    }

    private void registerGauges(MeterRegistry registry) {
        gauge("bowerbird.queue.depth", "Records that wait for delivery", now -> now.count("pending"))
                .register(registry);
        gauge(
                        "bowerbird.oldest.pending.seconds",
                        "How long the oldest pending record has waited",
                        Overview::oldestPendingSeconds)
                .register(registry);
        gauge("bowerbird.mllp.connections", "Open MLLP connections", Overview::mllpConnections)
                .register(registry);
        gauge("bowerbird.disk.free.bytes", "Room on the data folder's disk", Overview::freeDiskBytes)
                .register(registry);
        for (var status : Status.values()) {
            gauge("bowerbird.journal.records", "Records now in the journal", now -> now.count(Words.of(status)))
                    .tag("status", Words.of(status))
                    .register(registry);
        }
    }

    private Gauge.Builder<?> gauge(String name, String description, ToLongFunction<Overview> value) {
        return Gauge.builder(name, () -> value.applyAsLong(monitor.recent())).description(description);
    }

    /** Adds and drops the series that come and go with sources and problems. */
    public void follow(Overview overview) {
        var silent = new ArrayList<MultiGauge.Row<?>>();
        for (var source : overview.sources()) {
            var label = labels.of(source.name(), source.total() > source.count("refused"));
            // At zero before the first record, or Prometheus would not see that one as an increase.
            OUTCOMES.forEach(outcome -> records.withTags("source", label, "outcome", outcome));
            if (!label.equals(SourceLabels.OTHER) && source.lastHeard() != null) {
                silent.add(MultiGauge.Row.of(Tags.of("source", label), () -> silence(source.name())));
            }
        }
        silences.register(silent);
        var everyKind = Stream.of(Problem.Kind.values()).map(kind -> new Problem(kind, ""));
        problems.register(Stream.concat(everyKind, overview.problems().stream())
                .map(problem -> new Problem(problem.kind(), problem.subject(), ""))
                .distinct()
                .<MultiGauge.Row<?>>map(this::row)
                .toList());
    }

    private MultiGauge.Row<?> row(Problem problem) {
        return MultiGauge.Row.of(
                Tags.of("kind", problem.kind().toString(), "subject", problem.subject()),
                () -> monitor.recent().problems().stream()
                                .anyMatch(now -> now.key().equals(problem.key()))
                        ? 1
                        : 0);
    }

    private double silence(String source) {
        return monitor.recent().sources().stream()
                .filter(sender -> sender.name().equals(source))
                .findFirst()
                .map(Overview.Sender::lastHeard)
                .map(heard -> Duration.between(heard, clock.instant()).toMillis() / 1000.0)
                .orElse(Double.NaN);
    }

    private void appended(Arrival arrival) {
        var status = arrival.status();
        var source = labels.of(arrival.incoming().source(), status != Status.REFUSED);
        records.withTags("source", source, "outcome", status == Status.PENDING ? "accepted" : Words.of(status))
                .increment();
        activity.received();
    }

    private void finished(Finished record) {
        var outcome = record.outcome();
        var source = labels.of(mappings.get().current(record.source()).name(), true);
        records.withTags("source", source, "outcome", Words.of(outcome.status()))
                .increment();
        outcome.findings().forEach(finding -> findings.withTags("source", source, "kind", Words.of(finding.kind()))
                .increment());
        if (outcome.status() == Status.DELIVERED) {
            deliveryLatency.record(record.waited());
            activity.delivered();
        }
    }

    private static Duration[] millis(long... bounds) {
        return LongStream.of(bounds).mapToObj(Duration::ofMillis).toArray(Duration[]::new);
    }
}
