package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Numbered;
import au.bowerbird.meaning.OrderEvents;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;

/** Requests: which stored ones an ORC means, and what its order control does to them. */
record Requests(Orders orders) {
    static final String SPOKEN = "spoken";

    private static final String STATUS_BEFORE = "status before";
    private static final String TEST_BEFORE = "test before";
    /** The status that an ORC with no OBR gave every request of its number. */
    private static final String OF_ALL = "status of all";

    private static final Set<ServiceRequestStatus> OPEN =
            Set.of(ServiceRequestStatus.UNKNOWN, ServiceRequestStatus.ACTIVE);

    void apply(List<Care.Order> sent) {
        Set<String> taken = new HashSet<>();
        for (Care.Order order : sent) {
            identify(order, sent, taken).stream()
                    .filter(filed -> !register().isSpent(filed, order.facts().issued()))
                    .forEach(filed -> apply(order, filed));
        }
    }

    /** An ORC with no OBR, such as a cancellation, is about every request with its number. */
    private List<Register.Filed<ServiceRequest>> identify(Care.Order order, List<Care.Order> all, Set<String> taken) {
        List<Register.Filed<ServiceRequest>> numbered = numbered(order);
        CodeableConcept test = requestOf(order).getCode();
        if (!numbered.isEmpty() && test.isEmpty()) {
            return numbered;
        }
        List<Register.Filed<ServiceRequest>> free = numbered.stream()
                .filter(filed -> !taken.contains(filed.card().key()))
                .toList();
        List<Register.Filed<ServiceRequest>> unnamed = free.stream()
                .filter(filed -> all.stream()
                        .noneMatch(other -> Tests.same(
                                filed.resource().getCode(), requestOf(other).getCode())))
                .toList();
        boolean changes = OrderEvents.changes(order.facts().control())
                || order.facts().control().equals("UX");
        Optional<Register.Filed<ServiceRequest>> found = free.stream()
                .filter(filed -> Tests.same(filed.resource().getCode(), test))
                .min(Comparator.comparing(filed -> !Base.compareDeep(
                        filed.resource().getOccurrence(), requestOf(order).getOccurrence(), false)))
                // The test that it had before it was changed.
                .or(() -> free.stream()
                        .filter(filed -> filed.card().key().equals(order.part().key())
                                && (changes || ageOf(order, filed) != Age.NEWER))
                        .findFirst())
                .or(() -> unnamed.stream()
                        .filter(filed -> unnamed.size() == 1
                                && (changes || !filed.resource().hasCode()))
                        .findFirst());
        if (found.isEmpty() && changes && !unnamed.isEmpty()) {
            orders.folder()
                    .findings()
                    .irregular(
                            "ORC-1", "it does not say which of the order's tests this one replaces; kept beside them");
        }
        found.ifPresent(filed -> taken.add(filed.card().key()));
        return List.of(found.orElseGet(() -> create(order, numbered, taken)));
    }

    /** A cancellation or hold of the whole order also counts for the tests that it overtook. */
    private Register.Filed<ServiceRequest> create(
            Care.Order order, List<Register.Filed<ServiceRequest>> others, Set<String> taken) {
        Register.Filed<ServiceRequest> filed = orders.create(register(), new ServiceRequest(), order, taken);
        others.stream()
                .filter(other -> !other.card().state(OF_ALL).isEmpty() && ageOf(order, other) != Age.NEWER)
                .filter(other -> ageOf(order, other) == Age.OLDER
                        || taken.contains(other.card().key()))
                .findFirst()
                .ifPresent(other -> {
                    filed.resource()
                            .setStatus(
                                    ServiceRequestStatus.fromCode(other.card().state(OF_ALL)));
                    filed.card().state().put(SPOKEN, other.card().state(SPOKEN));
                    filed.card().state().put(OF_ALL, other.card().state(OF_ALL));
                });
        return filed;
    }

    private List<Register.Filed<ServiceRequest>> numbered(Care.Order order) {
        List<Register.Filed<ServiceRequest>> filed =
                new ArrayList<>(orders.numbered(register(), order, List.of(), Numbered.Role.PLAC, Numbered.Role.FILL));
        for (ServiceRequest stored :
                orders.folder().findAll(ServiceRequest.class, Elements.orderNumbers(requestOf(order)))) {
            // An earlier release's, or another writer's, whose key we cannot know.
            if (orders.folder()
                            .noteOn(stored, Card.class)
                            .filter(card -> !card.source().isEmpty())
                            .isEmpty()
                    && filed.stream()
                            .noneMatch(known -> known.resource().getIdPart().equals(stored.getIdPart()))) {
                filed.add(new Register.Filed<>(
                        stored,
                        orders.folder()
                                .noteOn(stored, Card.class)
                                .map(Card::copy)
                                .orElse(Card.blank(stored.getIdPart(), "", "")),
                        false));
            }
        }
        return filed;
    }

    private void apply(Care.Order order, Register.Filed<ServiceRequest> filed) {
        ServiceRequest request = filed.resource();
        Card card = filed.card();
        String control = order.facts().control();
        Age age = ageOf(order, filed);
        ServiceRequestStatus before = request.hasStatus() ? request.getStatus() : ServiceRequestStatus.UNKNOWN;
        CodeableConcept sentTest = requestOf(order).getCode();
        boolean wasChanged = request.hasCode() && !sentTest.isEmpty() && !Tests.same(request.getCode(), sentTest);
        boolean isLate = age == Age.OLDER
                || (age == Age.SAME
                        && OrderEvents.opens(control)
                        && requestOf(order).getStatus() == ServiceRequestStatus.ACTIVE
                        && (wasChanged || !OPEN.contains(before)));
        if (isLate && orders.folder().isOvertaken(request)) {
            return;
        }
        CodeableConcept test = request.getCode().copy();
        DateTimeType authored = request.getAuthoredOnElement();
        if (isLate) {
            orders.folder()
                    .findings()
                    .conflict("ORC-1", "this message is older than what is stored of its order, so it only fills gaps");
            Overlay.fillGaps(request, order.part(), card.cleared());
            if (Age.of(Age.text(requestOf(order).getAuthoredOnElement()), Age.text(authored)) == Age.OLDER) {
                request.setAuthoredOnElement(
                        requestOf(order).getAuthoredOnElement().copy());
            }
        } else {
            Overlay.update(request, order.part(), card.cleared());
            if (authored.hasValue() && request.hasAuthoredOn()) {
                request.setAuthoredOnElement(authored); // ORC-9 is the time of each later event too
            }
            request.setCode(Tests.joined(test, request.getCode()));
            follow(order, filed, before, test);
            if (request.getStatus() != before) {
                card.state()
                        .put(OF_ALL, sentTest.isEmpty() ? request.getStatus().toCode() : "");
            }
            card.state()
                    .put(
                            SPOKEN,
                            order.facts().issued() == null
                                    ? card.state(SPOKEN)
                                    : Age.text(order.facts().issued()));
            orders.complete(request, order);
        }
        new Specimens(orders.folder().beside(request), order, card)
                .save(isLate)
                .forEach(
                        specimen -> specimen.ifPresent(reference -> Overlay.addOnce(request.getSpecimen(), reference)));
        card.numbers().addAll(order.facts().numbers());
        if (register().save(filed, List.of(), order.part().field()).isPresent() && filed.isNew()) {
            new Fulfilment(orders.folder())
                    .tieEarlierReports(request, order.facts().numbers());
        }
    }

    /** "Unable to" puts back what the last request changed, unless ORC-5 says how the order stands. */
    private static void follow(
            Care.Order order, Register.Filed<ServiceRequest> filed, ServiceRequestStatus before, CodeableConcept test) {
        ServiceRequest request = filed.resource();
        Map<String, String> state = filed.card().state();
        String control = order.facts().control();
        if (control.equals("UX")) {
            Optional.ofNullable(state.get(TEST_BEFORE))
                    .ifPresent(json -> request.setCode(
                            Overlay.read(ServiceRequest.class, json).getCode()));
        } else if (OrderEvents.undoes(control) && requestOf(order).getStatus() == ServiceRequestStatus.UNKNOWN) {
            boolean wasCarriedOut = control.equals("UR")
                    ? before == ServiceRequestStatus.ACTIVE
                    : before == (control.equals("UH") ? ServiceRequestStatus.ONHOLD : ServiceRequestStatus.REVOKED);
            String fallback = control.equals("UR") ? "on-hold" : "active";
            request.setStatus(
                    wasCarriedOut || before == ServiceRequestStatus.UNKNOWN
                            ? ServiceRequestStatus.fromCode(state.getOrDefault(STATUS_BEFORE, fallback))
                            : before);
        } else if (requestOf(order).getStatus() == ServiceRequestStatus.ACTIVE && OrderEvents.leaves(control, before)) {
            request.setStatus(before);
        } else if (OrderEvents.changes(control) && request.getStatus() == ServiceRequestStatus.UNKNOWN) {
            request.setStatus(ServiceRequestStatus.ACTIVE);
        }
        if (!OrderEvents.undoes(control) && before != request.getStatus() && before != ServiceRequestStatus.UNKNOWN) {
            state.put(STATUS_BEFORE, before.toCode());
        }
        if (OrderEvents.changes(control) && !test.isEmpty() && !Tests.same(test, request.getCode())) {
            state.put(TEST_BEFORE, Overlay.write(new ServiceRequest().setCode(test)));
        }
    }

    private Age ageOf(Care.Order order, Register.Filed<ServiceRequest> filed) {
        return Age.of(Age.text(order.facts().issued()), filed.card().state(SPOKEN))
                .unless(orders.folder().isOvertaken(filed.resource()));
    }

    private Register<ServiceRequest> register() {
        return new Register<>(orders.folder(), ServiceRequest.class);
    }

    private static ServiceRequest requestOf(Care.Order order) {
        return (ServiceRequest) order.part().resource();
    }
}
