package au.bowerbird.care.orders;

import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import au.bowerbird.meaning.OrderEvents;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;

/** Ties a report to the request that it answers with {@code basedOn}, whichever of the two came first. */
@Internal
public record Fulfilment(Folder folder) {
    private static final Set<ServiceRequestStatus> ENDED =
            Set.of(ServiceRequestStatus.COMPLETED, ServiceRequestStatus.REVOKED, ServiceRequestStatus.ENTEREDINERROR);

    /** A result's ORC may also say that its order has ended. */
    void answer(DiagnosticReport report, Care.Order order) {
        Map<String, ServiceRequest> requests = new LinkedHashMap<>();
        folder.findAll(ServiceRequest.class, Elements.orderNumbers(order.part().resource()))
                .forEach(request -> requests.put(request.getIdPart(), request));
        numbered(ServiceRequest.class, order.facts().numbers())
                .forEach(request -> requests.putIfAbsent(request.getIdPart(), request));
        ServiceRequestStatus status =
                OrderEvents.status(order.facts().control(), order.facts().status());
        for (ServiceRequest request : requests.values()) {
            boolean isItsTest = TestCodes.same(request.getCode(), report.getCode());
            if (isItsTest || requests.size() == 1) {
                Overlay.addOnce(report.getBasedOn(), Orders.referenceTo(request));
            }
            if (isItsTest
                    && ENDED.contains(status)
                    && !ENDED.contains(request.getStatus())
                    && folder.noteOn(request, Card.class).isPresent()
                    && !folder.isOvertaken(request)) {
                folder.save(request.setStatus(status), "", "ORC-5");
            }
        }
    }

    public void tieEarlierReports(ServiceRequest request, List<Numbered> numbers) {
        for (DiagnosticReport report : numbered(DiagnosticReport.class, numbers)) {
            if (TestCodes.same(request.getCode(), report.getCode()) && !report.hasBasedOn()) {
                folder.save(report.addBasedOn(Orders.referenceTo(request)), "", "ORC-2");
            }
        }
    }

    private <R extends DomainResource> List<R> numbered(Class<R> type, List<Numbered> numbers) {
        return new Register<>(folder, type)
                .under(numbers, List.of(), "").stream()
                        .filter(filed -> filed.card()
                                .agrees(numbers, folder.source(), Numbered.Role.PLAC, Numbered.Role.FILL)
                                .orElse(false))
                        .map(Register.Filed::resource)
                        .toList();
    }
}
