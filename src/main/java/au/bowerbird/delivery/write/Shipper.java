package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.FhirReplies;
import au.bowerbird.delivery.server.FhirReplies.Response;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerFailure.Kind;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.delivery.write.EntryResult.State;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;

/** Writes a shipment in as many bundles as the server needs, and learns from its refusals. */
@Internal
public record Shipper(ServerTarget server) {
    private static final int TRIES_AT_A_CONFLICT = 4;

    /** What must outlast a kill. */
    public interface Notes {
        Notes NONE = new Notes() {};

        /** How these entries stand, both before and after a bundle that is not the whole plan. */
        default void keep(Shipment shipment, List<PlannedEntry> part) {}

        /** Called when these entries are about to be sent again, and the server may yet commit their last try. */
        default void overtaking(Shipment shipment, List<PlannedEntry> part) {}
    }

    /**
     * Throws {@link ServerFailure} unless every entry has landed whole. A limit is remembered only if the server has
     * announced it twice, and heeding it has worked.
     */
    public void ship(Shipment shipment, Notes notes) {
        var limits = server.dialect.limits();
        var announced = EnumSet.noneOf(Limit.class);
        // By the refusal that each answered. If the same refusal comes again, the last guess was wrong.
        var lessons = new LinkedHashMap<String, WriteRefusal.Lesson>();
        boolean isInParts = false;
        while (!shipment.unfinished().isEmpty()) {
            var parcel = Packing.next(shipment, limits);
            parcel.entries().forEach(shipment::noteSending);
            if (!parcel.isAsPlanned()) {
                // Not what a look has found, whose version may be that of somebody's edit.
                notes.keep(shipment, shipment.unanswered(isInParts ? parcel.entries() : shipment.entries()));
                isInParts = true;
            }
            try {
                send(shipment, parcel, limits, notes);
            } catch (ServerFailure failure) {
                var lesson = new WriteRefusal(failure, parcel, limits, server.needs).lesson();
                if (failure.leavesDoubt()) {
                    notes.overtaking(shipment, parcel.entries());
                }
                if (failure.leavesDoubt() || !announced.add(lesson.limit())) {
                    limits = limits.atMost(lesson.limit(), lesson.toTry());
                    lessons.put(failure.ofOneRecord(), lesson);
                }
            }
            limits = limits.atMost(Limit.ATOMICITY, server.dialect.limits().of(Limit.ATOMICITY));
        }
        lessons.values().forEach(lesson -> server.dialect.learn(lesson.limit(), lesson.toRemember()));
    }

    /**
     * Sends entries that depend on nothing but their order. They go one by one to a server that has any limit on
     * writes.
     */
    public void sendInOrder(List<String> entries) {
        var limits = server.dialect.limits();
        boolean takesThemWhole = limits.areAtomic()
                && limits.allow(Limit.CYCLES)
                && entries.size() <= limits.of(Limit.BUNDLE_ENTRIES)
                && !limits.lowered().containsKey(Limit.BUNDLE_BYTES);
        for (var some : Lists.partition(entries, takesThemWhole ? Integer.MAX_VALUE : 1)) {
            sendThroughConflicts(ShipmentPart.bundle(limits, some), some.size());
        }
    }

    /** A server also answers with a conflict when two transactions merely collide, and nobody plans these entries again. */
    private void sendThroughConflicts(String bundle, int size) {
        for (int tries = 1; ; tries++) {
            try {
                for (var response : FhirReplies.responses(server.send(bundle), size)) {
                    if (!response.isSuccess()) {
                        throw response.failure();
                    }
                }
                return;
            } catch (ServerFailure failure) {
                if (tries == TRIES_AT_A_CONFLICT || !(failure.status() == 409 || failure.status() == 412)) {
                    throw failure;
                }
            }
        }
    }

    private void send(Shipment shipment, ShipmentPart parcel, Limits limits, Notes notes) {
        var entries = parcel.entries();
        var responses = FhirReplies.responses(server.send(parcel.json()), entries.size());
        var landings = new ArrayList<EntryResult>();
        for (int i = 0; i < entries.size(); i++) {
            landings.add(landing(shipment, parcel, entries.get(i), responses.get(i)));
        }
        for (int i = 0; i < entries.size(); i++) {
            shipment.note(entries.get(i), landings.get(i));
        }
        int refused = Iterables.indexOf(responses, response -> !response.isSuccess());
        if (refused >= 0) {
            entries.forEach(entry -> noteIfDangling(shipment, entry));
        }
        if (!parcel.isAsPlanned() || !shipment.unfinished().isEmpty()) {
            notes.keep(shipment, entries);
        }
        var written = entries.stream().filter(shipment::isWritten).toList();
        server.needs.wereAllowed(ShipmentPart.permissionsFor(written));
        server.needs.wereAllowed(ShipmentPart.claimsIn(written));
        if (refused >= 0 && limits.areAtomic()) {
            server.dialect.learn(Limit.ATOMICITY, 0);
        }
        if (entries.stream().anyMatch(entry -> shipment.is(entry, State.MATCHED))) {
            throw ServerFailure.of(Kind.FAULT, "a resource was created by another writer");
        } else if (refused >= 0) {
            throw responses.get(refused).failure().of(entries.get(refused));
        } else if (parcel.choosesAnId()) {
            server.needs.wereAllowed(List.of(WriteRefusal.CHOOSE_AN_ID));
        }
    }

    private static EntryResult landing(Shipment shipment, ShipmentPart parcel, PlannedEntry entry, Response response) {
        if (!response.isSuccess()) {
            return new EntryResult(State.REFUSED, "", "", response.brief());
        }
        boolean creates = (entry.isCreate() || entry.isProvenance()) && !shipment.isWritten(entry);
        var reference = creates && !response.reference().isEmpty()
                ? response.reference()
                : shipment.placeOf(entry)
                        .orElseThrow(() ->
                                ServerFailure.of(Kind.FAULT, "the FHIR server's answer does not say what it created"));
        var state = parcel.shortened().contains(entry) ? State.IN_PART : State.WHOLE;
        boolean matched = creates && !entry.isProvenance() && response.status() != 201;
        return new EntryResult(matched ? State.MATCHED : state, reference, response.version(), response.brief());
    }

    /** A server that runs a transaction as a batch keeps a reference to a create that it refused. */
    private static void noteIfDangling(Shipment shipment, PlannedEntry entry) {
        boolean dangles = shipment.targetsOf(entry).stream()
                .anyMatch(target -> shipment.placeOf(target).isEmpty());
        shipment.landingOf(entry)
                .filter(landing -> dangles && landing.isWritten())
                .ifPresent(landing -> shipment.note(
                        entry,
                        new EntryResult(State.IN_PART, landing.reference(), landing.version(), landing.response())));
    }
}
