package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.VisitMove;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Reference;

/** The resources around a patient. One that is invalid is left out, and the rest go on. */
@Internal
public final class CareMerge {
    private final Folder folder;
    private final IdentityHashMap<Care.Result, Reference> results = new IdentityHashMap<>();

    public CareMerge(Folder folder) {
        this.folder = folder;
    }

    public void apply(Care care) {
        new Relatives(folder).apply(care.relatives(), care.listsRelatives());
        VisitMoves moves = new VisitMoves(folder);
        List<VisitMove> early = care.moves().stream().filter(moves::apply).toList();
        Reference encounter = care.visit() == null
                ? null
                : new Visits(folder).apply(care.visit()).orElse(null);
        early.forEach(moves::anticipate);
        Orders orders = new Orders(folder, encounter, results);
        Map<Boolean, List<Care.Order>> isReport = care.orders().stream()
                .collect(Collectors.partitioningBy(order -> order.part().resource() instanceof DiagnosticReport));
        new Reports(orders).apply(isReport.getOrDefault(true, List.of()));
        new Requests(orders).apply(isReport.getOrDefault(false, List.of()));
    }

    /** The Observation that a result became. */
    public Optional<Reference> referenceTo(Care.Result result) {
        return Optional.ofNullable(results.get(result)).map(Reference::copy);
    }
}
