package au.bowerbird.merge;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Person;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.Words;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.Specimen;
import org.jspecify.annotations.Nullable;

/** Reports and requests, with their specimens. */
record OrderMerge(Draft draft, Chart chart, ResultMerge results, @Nullable Reference encounter) {
    void apply(List<Care.Order> orders) {
        // Results first: one order's clinical sex may rest on another's result.
        List<List<Reference>> specimens = orders.stream().map(this::specimens).toList();
        for (int i = 0; i < orders.size(); i++) {
            results.apply(
                    orders.get(i).results(),
                    specimens.get(i).size() == 1 ? specimens.get(i).get(0) : null,
                    encounter);
        }
        for (int i = 0; i < orders.size(); i++) {
            Care.Order order = orders.get(i);
            if (order.part().resource() instanceof DiagnosticReport report) {
                report(order, report, specimens.get(i));
            } else {
                request(order, (ServiceRequest) order.part().resource(), specimens.get(i));
            }
        }
    }

    private List<Reference> specimens(Care.Order order) {
        List<Reference> references = new ArrayList<>();
        for (Care.Part<Specimen> part : order.specimens()) {
            Specimen specimen =
                    chart.find(Specimen.class, part.key()).orElseGet(() -> chart.create(new Specimen(), part.key()));
            chart.save(Overlay.update(specimen, part.resource()), part.key(), part.field())
                    .ifPresent(references::add);
        }
        return references;
    }

    private void report(Care.Order order, DiagnosticReport sent, List<Reference> specimens) {
        String key = order.part().key();
        DiagnosticReport report =
                chart.find(DiagnosticReport.class, key).orElseGet(() -> chart.create(new DiagnosticReport(), key));
        if (order.supersedes()) {
            report.setConclusion(null).getPresentedForm().clear(); // they would still tell of the old values
        }
        Overlay.update(report, sent);
        if (order.deletesAll() && report.getStatus() != DiagnosticReportStatus.CANCELLED) {
            report.setStatus(DiagnosticReportStatus.ENTEREDINERROR);
        }
        if (!new Filing(draft).isOvertaken(report)) {
            results.list(order, report);
        }
        specimens.forEach(specimen -> Overlay.addOnce(report.getSpecimen(), specimen));
        if (order.seeksRequest()) {
            List<ServiceRequest> requests = chart.findAll(ServiceRequest.class, BusinessKeys.orderNumbers(sent));
            requests.stream()
                    .filter(request -> requests.size() == 1 || sameTest(request.getCode(), sent.getCode()))
                    .forEach(
                            request -> Overlay.addOnce(report.getBasedOn(), new Reference(Layer.referenceTo(request))));
        }
        save(report, order);
    }

    /** An ORC with no OBR, such as a cancellation, is about every request with its number. */
    private void request(Care.Order order, ServiceRequest sent, List<Reference> specimens) {
        String key = order.part().key();
        List<ServiceRequest> requests =
                sent.hasCode() ? chart.find(ServiceRequest.class, key).stream().toList() : List.of();
        if (requests.isEmpty()) {
            requests = chart.findAll(ServiceRequest.class, BusinessKeys.orderNumbers(sent)).stream()
                    .filter(request ->
                            !sent.hasCode() || (key.endsWith("#1") && sameTest(request.getCode(), sent.getCode())))
                    .toList();
        }
        if (requests.isEmpty()) {
            requests = List.of(
                    chart.find(ServiceRequest.class, key).orElseGet(() -> chart.create(new ServiceRequest(), key)));
        }
        for (ServiceRequest request : requests) {
            DateTimeType authored = request.getAuthoredOnElement();
            Overlay.update(request, sent);
            if (authored.hasValue()) {
                request.setAuthoredOnElement(authored); // ORC-9 is the time of each later event too
            }
            specimens.forEach(specimen -> Overlay.addOnce(request.getSpecimen(), specimen));
            save(request, order);
        }
    }

    private void save(DomainResource resource, Care.Order order) {
        if (encounter != null) {
            resource.setProperty("encounter", encounter.copy());
        }
        if (!order.clinicalSex().isEmpty()) {
            // One order has one story, so its stamps are history enough.
            Dossier dossier = draft.adopting(new Dossier(), resource);
            dossier.hear(
                    draft.place(),
                    new Words(draft.supplier().origin())
                            .of(Person.stating(order.clinicalSex()), results::referenceTo)
                            .all(draft::word),
                    List.of());
            new Portrait(resource, dossier, List.of()).paint();
        }
        chart.save(resource, order.part().key(), order.part().field());
    }

    private static boolean sameTest(CodeableConcept one, CodeableConcept other) {
        return new Answer(one).sameAs(new Answer(other));
    }
}
