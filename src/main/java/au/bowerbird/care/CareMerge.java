package au.bowerbird.care;

import au.bowerbird.care.lists.ClinicalLists;
import au.bowerbird.care.lists.Relatives;
import au.bowerbird.care.orders.Orders;
import au.bowerbird.care.orders.Reports;
import au.bowerbird.care.orders.Request;
import au.bowerbird.care.orders.Requests;
import au.bowerbird.care.visits.VisitMoves;
import au.bowerbird.care.visits.Visits;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.VisitMove;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ServiceRequest;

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
        Requests<ServiceRequest> tests = new Requests<>(orders, ServiceRequest.class);
        Requests<MedicationRequest> medicines = new Requests<>(orders, MedicationRequest.class);
        Map<String, List<Care.Order>> byType = care.orders().stream()
                .map(order -> order.part().resource() instanceof ServiceRequest bare
                                && !bare.hasCode()
                                && folder.origin().sends("MedicationRequest")
                                && medicines.haveANumberOf(order)
                                && !tests.haveANumberOf(order)
                        ? Request.asMedicine(order)
                        : order)
                .collect(Collectors.groupingBy(order -> order.part().resource().fhirType()));
        new Reports(orders).apply(byType.getOrDefault("DiagnosticReport", List.of()));
        tests.apply(byType.getOrDefault("ServiceRequest", List.of()));
        medicines.apply(byType.getOrDefault("MedicationRequest", List.of()));
        care.lists().forEach(listed -> new ClinicalLists(folder).apply(listed, encounter));
    }

    /** The Observation that a result became. */
    public Optional<Reference> referenceTo(Care.Result result) {
        return Optional.ofNullable(results.get(result)).map(Reference::copy);
    }
}
