package au.bowerbird.monitor;

import au.bowerbird.delivery.Delivery;
import au.bowerbird.files.Archive;
import au.bowerbird.files.FileWatch;
import au.bowerbird.journal.Journal;
import au.bowerbird.logging.Loggable;
import au.bowerbird.monitor.Problem.Kind;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.validation.Validator;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Lists;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The problems that a node can see without the journal. */
@Singleton
class NodeProblems {
    private final Journal journal;
    private final Delivery delivery;
    private final FileWatch files;
    private final MappingWatch mappings;
    private final Validator validator;
    private final RouteControl routes;
    private final RouteHealth routeHealth;
    private final Archive archive;
    private final long minFree;
    private volatile List<Problem> lastFound = List.of();

    NodeProblems(
            Journal journal,
            Delivery delivery,
            FileWatch files,
            MappingWatch mappings,
            Validator validator,
            RouteControl routes,
            RouteHealth routeHealth,
            Archive archive,
            Settings settings) {
        this.archive = archive;
        this.journal = journal;
        this.delivery = delivery;
        this.files = files;
        this.mappings = mappings;
        this.validator = validator;
        this.routes = routes;
        this.routeHealth = routeHealth;
        this.minFree = settings.get(Setting.MIN_FREE_DISK);
    }

    List<Problem> lastFound() {
        return lastFound;
    }

    void dismissRejected(String subject) throws IOException {
        archive.dismiss(source -> Loggable.name(source).equals(subject));
    }

    List<Problem> find() {
        var problems = new ArrayList<Problem>();
        if (journal.freeBytes() < minFree) {
            problems.add(new Problem(
                    Kind.DISK_LOW,
                    "Records are being refused: the disk has less than " + (minFree >> 20) + " MB free"));
        }
        delivery.trouble()
                .ifPresent(trouble ->
                        problems.add(new Problem(Kind.DELIVERY_FAILING, "Delivery is waiting: " + trouble.cause())));
        for (var trouble : files.troubles()) {
            var source = Loggable.name(trouble.source());
            problems.add(new Problem(
                    Kind.FILES_STUCK, source, "Files from " + source + " cannot be taken: " + trouble.cause()));
        }
        ImmutableMultiset.copyOf(Lists.transform(archive.unseen(), Loggable::name))
                .forEachEntry((source, count) -> problems.add(new Problem(
                        Kind.FILE_REJECTED,
                        source,
                        Words.count(count, "file") + " from " + source + (count == 1 ? " was" : " were")
                                + " rejected")));
        problems.addAll(routeHealth.problems());
        mappings.fault()
                .ifPresent(fault -> problems.add(new Problem(
                        Kind.MAPPINGS_REFUSED,
                        "An edit to the mappings was refused, and the old ones stay in force: " + fault)));
        if (validator.fastPathDisagreed()) {
            problems.add(new Problem(
                    Kind.VALIDATORS_DISAGREE, "The HL7 validator refused a resource that the fast path passed"));
        }
        routes.paused()
                .forEach(route ->
                        problems.add(new Problem(Kind.ROUTE_PAUSED, route, "The route " + route + " is paused")));
        lastFound = List.copyOf(problems);
        return problems;
    }
}
