package au.bowerbird.delivery.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Party;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.merge.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;

/** Chooses what goes in a shipment's next bundle, in an order that leaves nothing wrong wherever it stops. */
@Internal
public final class Packing {
    /** Each kind before those that refer to it. Nothing refers to any other kind. */
    private static final List<String> TYPES = Stream.of(Party.TYPES, List.of("Patient"), Target.AROUND_A_PATIENT)
            .flatMap(List::stream)
            .toList();

    public static final Comparator<String> TYPE_ORDER =
            Comparator.comparingInt((String type) -> stageOf(type)).thenComparing(Comparator.naturalOrder());

    private static final int COMPLETION = TYPES.size() + 1;
    /** A merge is made again until its patients show it, so they must not show it before everything has moved. */
    private static final int MERGED_PATIENT = COMPLETION + 1;

    private static final int RETIRED_PATIENT = COMPLETION + 2;
    private static final int PROVENANCE = COMPLETION + 3;
    /** Room for the ids, URL and version that an entry gains on its way. */
    private static final int BYTES_ADDED = 200;

    private final Shipment shipment;
    private final Limits limits;
    private final List<PlannedEntry> chosen = new ArrayList<>();
    private final Set<String> referredTo = new HashSet<>();
    private long bytes;

    private Packing(Shipment shipment, Limits limits) {
        this.shipment = shipment;
        this.limits = limits;
    }

    /** The next part has at least one entry, whatever its size. */
    static ShipmentPart next(Shipment shipment, Limits limits) {
        var packing = new Packing(shipment, limits);
        if (!limits.areAtomic()) {
            packing.addAStage();
        } else if (shipment.hasBegun() || !packing.addWhole(shipment.entries())) {
            packing.addClusters();
        }
        return ShipmentPart.of(shipment, packing.chosen, limits);
    }

    /** Later kinds first, so that nothing is deleted while another refers to it. */
    public static Comparator<String> forDeleting() {
        return Comparator.comparingInt((String reference) -> stageOf(reference.substring(0, reference.indexOf('/'))))
                .reversed();
    }

    /** A cluster is split only if it cannot go whole, so that most records stay atomic. */
    private void addClusters() {
        for (var stages : clusters()) {
            var cluster = stages.values().stream().flatMap(List::stream).toList();
            if (!addWhole(cluster)) {
                if (chosen.isEmpty()) {
                    addWhileTheyFit(cluster);
                }
                return;
            }
        }
    }

    /**
     * Starts a new stage. Any entry of a batch may fail alone, so an entry never shares a batch with one that should
     * come before it.
     */
    private void addAStage() {
        var all = new TreeMap<Integer, List<PlannedEntry>>();
        clusters()
                .forEach(stages -> stages.forEach((stage, entries) ->
                        all.computeIfAbsent(stage, unused -> new ArrayList<>()).addAll(entries)));
        addWhileTheyFit(all.firstEntry().getValue());
    }

    private boolean addWhole(List<PlannedEntry> entries) {
        int count = chosen.size();
        if (addWhileTheyFit(entries)) {
            return true;
        }
        var kept = List.copyOf(chosen.subList(0, count));
        chosen.clear();
        referredTo.clear();
        bytes = 0;
        addWhileTheyFit(kept);
        return false;
    }

    private boolean addWhileTheyFit(List<PlannedEntry> entries) {
        for (var entry : entries) {
            bytes += limits.lowered().containsKey(Limit.BUNDLE_BYTES)
                    ? entry.json().getBytes(UTF_8).length + BYTES_ADDED
                    : 0;
            if (!chosen.isEmpty()
                    && (chosen.size() >= limits.of(Limit.BUNDLE_ENTRIES)
                            || bytes > limits.of(Limit.BUNDLE_BYTES)
                            || referredTo.contains(entry.handle()))) {
                return false;
            }
            chosen.add(entry);
            // There is no cycle among entries that refer only to earlier ones.
            referredTo.addAll(limits.allow(Limit.CYCLES) ? List.of() : entry.refersTo());
        }
        return true;
    }

    /** The unfinished entries that references join, each cluster by stage. */
    private List<Map<Integer, List<PlannedEntry>>> clusters() {
        var roots = new HashMap<String, String>();
        for (var entry : shipment.entries()) {
            shipment.targetsOf(entry)
                    .forEach(other -> roots.put(rootOf(other.handle(), roots), rootOf(entry.handle(), roots)));
        }
        var patients = new HashMap<String, Integer>();
        shipment.entries().stream()
                .filter(entry -> entry.resource() instanceof Patient)
                .forEach(entry -> patients.merge(rootOf(entry.handle(), roots), 1, Integer::sum));
        var clusters = new LinkedHashMap<String, Map<Integer, List<PlannedEntry>>>();
        for (var entry : shipment.unfinished()) {
            var root = rootOf(entry.handle(), roots);
            clusters.computeIfAbsent(root, unused -> new TreeMap<>())
                    .computeIfAbsent(stageOf(entry, patients.getOrDefault(root, 0)), unused -> new ArrayList<>())
                    .add(entry);
        }
        return List.copyOf(clusters.values());
    }

    private static String rootOf(String handle, Map<String, String> roots) {
        var root = handle;
        while (!roots.getOrDefault(root, root).equals(root)) {
            root = roots.getOrDefault(root, root);
        }
        roots.put(handle, root);
        return root;
    }

    private int stageOf(PlannedEntry entry, int patientsInCluster) {
        if (entry.isProvenance()) {
            return PROVENANCE;
        } else if (entry.resource() instanceof Patient patient && !entry.isCreate() && patientsInCluster > 1) {
            return patient.getActive() ? MERGED_PATIENT : RETIRED_PATIENT;
        }
        return shipment.isWritten(entry) ? COMPLETION : stageOf(entry.resource().fhirType());
    }

    private static int stageOf(String type) {
        return TYPES.contains(type) ? TYPES.indexOf(type) : type.equals("Provenance") ? PROVENANCE : TYPES.size();
    }
}
