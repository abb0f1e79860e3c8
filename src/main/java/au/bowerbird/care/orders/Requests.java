package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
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
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.ResourceFactory;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;

/** Requests of one type: which stored ones an ORC means, and what its order control does to them. */
@Internal
public record Requests<R extends DomainResource>(Orders orders, Class<R> type) {
    public static final String SPOKEN = "spoken";

    private static final String STATUS_BEFORE = "status before";
    private static final String TEST_BEFORE = "test before";

    /** The card of a medicine order has this mark once a pharmacy has encoded the order. */
    private static final String ENCODED = "encoded";

    /** The status that an ORC with no OBR gave every request of its number. */
    private static final String OF_ALL = "status of all";

    private static final Set<ServiceRequestStatus> OPEN =
            Set.of(ServiceRequestStatus.UNKNOWN, ServiceRequestStatus.ACTIVE);

    public void apply(List<Care.Order> sent) {
        Set<String> taken = new HashSet<>();
        for (Care.Order order : sent) {
            identify(order, sent, taken).stream()
                    .filter(filed -> !register().isSpent(filed, order.facts().issued()))
                    .forEach(filed -> apply(order, filed));
        }
    }

    /** The ledger knows, so it costs no search. */
    public boolean haveANumberOf(Care.Order order) {
        return order.facts().numbers().stream()
                .anyMatch(number -> !register().keysUnder(number.value()).isEmpty());
    }

    /** An ORC with no OBR, such as a cancellation, is about every request with its number. */
    private List<Register.Filed<R>> identify(Care.Order order, List<Care.Order> all, Set<String> taken) {
        List<Register.Filed<R>> numbered = numbered(order);
        Request sent = Request.of(order);
        if (!numbered.isEmpty() && sent.item().isEmpty()) {
            return numbered;
        }
        List<Register.Filed<R>> free = numbered.stream()
                .filter(filed -> !taken.contains(filed.card().key()))
                .toList();
        List<Register.Filed<R>> unnamed = free.stream()
                .filter(filed -> all.stream()
                        .noneMatch(other -> TestCodes.same(
                                requestOf(filed).item(), Request.of(other).item())))
                .toList();
        String control = order.facts().control();
        // A pharmacy may name a medicine by another code than its prescriber does.
        boolean changes = OrderEvents.changes(control)
                || control.equals("UX")
                || (sent.isForAMedicine() && (order.facts().amends() || !OrderEvents.opens(control)));
        Optional<Register.Filed<R>> found = free.stream()
                .filter(filed -> TestCodes.same(requestOf(filed).item(), sent.item()))
                .min(Comparator.comparing(
                        filed -> !Base.compareDeep(requestOf(filed).occurrence(), sent.occurrence(), false)))
                // The test that it had before it was changed.
                .or(() -> free.stream()
                        .filter(filed -> filed.card().key().equals(order.part().key())
                                && (changes || ageOf(order, filed) != Age.NEWER))
                        .findFirst())
                .or(() -> unnamed.stream()
                        .filter(filed -> unnamed.size() == 1
                                && (changes
                                        || requestOf(filed).item().isEmpty()
                                        || (sent.isForAMedicine()
                                                && filed.card().state().containsKey(ENCODED))))
                        .findFirst());
        if (found.isEmpty() && changes && !unnamed.isEmpty()) {
            orders.folder()
                    .findings()
                    .irregular(
                            "ORC-1",
                            "it does not say which of the order's " + (sent.isForAMedicine() ? "medicines" : "tests")
                                    + " this one replaces; kept beside them");
        }
        found.ifPresent(filed -> taken.add(filed.card().key()));
        return List.of(found.orElseGet(() -> create(order, numbered, taken)));
    }

    /** A cancellation or hold of the whole order also counts for the tests that it overtook. */
    private Register.Filed<R> create(Care.Order order, List<Register.Filed<R>> others, Set<String> taken) {
        Register.Filed<R> filed = orders.create(
                register(), type.cast(ResourceFactory.createResource(type.getSimpleName())), order, taken);
        others.stream()
                .filter(other -> !other.card().state(OF_ALL).isEmpty() && ageOf(order, other) != Age.NEWER)
                .filter(other -> ageOf(order, other) == Age.OLDER
                        || taken.contains(other.card().key()))
                .findFirst()
                .ifPresent(other -> {
                    requestOf(filed)
                            .setStatus(
                                    ServiceRequestStatus.fromCode(other.card().state(OF_ALL)));
                    filed.card().state().put(SPOKEN, other.card().state(SPOKEN));
                    filed.card().state().put(OF_ALL, other.card().state(OF_ALL));
                });
        return filed;
    }

    private List<Register.Filed<R>> numbered(Care.Order order) {
        List<Register.Filed<R>> filed =
                new ArrayList<>(orders.numbered(register(), order, List.of(), Numbered.Role.PLAC, Numbered.Role.FILL));
        for (R stored :
                orders.folder().findAll(type, Elements.orderNumbers(order.part().resource()))) {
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

    private void apply(Care.Order order, Register.Filed<R> filed) {
        Request request = requestOf(filed);
        Request sent = Request.of(order);
        Card card = filed.card();
        ServiceRequestStatus before = request.status();
        boolean isLate = isLate(order, filed);
        if (isLate && orders.folder().isOvertaken(filed.resource())) {
            return;
        }
        CodeableConcept test = request.item().copy();
        DateTimeType authored = request.authored();
        if (isLate) {
            orders.folder()
                    .findings()
                    .conflict("ORC-1", "this message is older than what is stored of its order, so it only fills gaps");
            Overlay.fillGaps(filed.resource(), order.part(), card.cleared());
            if (Age.of(Age.text(sent.authored()), Age.text(authored)) == Age.OLDER) {
                request.setAuthored(sent.authored().copy());
            }
        } else {
            Overlay.update(
                    filed.resource(), request.newsIn(order, orders.folder().findings()), card.cleared());
            if (authored.hasValue() && !request.authored().isEmpty()) {
                request.setAuthored(authored); // ORC-9 is the time of each later event too
            }
            request.setItem(TestCodes.joined(test, request.item()));
            follow(order, filed, before, test);
            if (request.status() != before) {
                card.state()
                        .put(OF_ALL, sent.item().isEmpty() ? request.status().toCode() : "");
            }
            card.state()
                    .put(
                            SPOKEN,
                            order.facts().issued() == null
                                    ? card.state(SPOKEN)
                                    : Age.text(order.facts().issued()));
            if (order.facts().amends()) {
                card.state().put(ENCODED, "");
            }
            orders.complete(filed.resource(), order);
        }
        request.markWhatIsMissing();
        if (filed.resource() instanceof ServiceRequest ofATest) {
            new Specimens(orders.folder().beside(ofATest), order, card)
                    .save(isLate)
                    .forEach(specimen ->
                            specimen.ifPresent(reference -> Overlay.addOnce(ofATest.getSpecimen(), reference)));
        }
        card.numbers().addAll(order.facts().numbers());
        if (register().save(filed, List.of(), order.part().field()).isPresent()
                && filed.isNew()
                && filed.resource() instanceof ServiceRequest ofATest) {
            new Fulfilment(orders.folder())
                    .tieEarlierReports(ofATest, order.facts().numbers());
        }
    }

    /** Where ORC-9 does not decide, a new order is older than one that has ended, been changed or been encoded. */
    private boolean isLate(Care.Order order, Register.Filed<R> filed) {
        Request stored = requestOf(filed);
        Request sent = Request.of(order);
        Age age = ageOf(order, filed);
        boolean wasChanged = !order.facts().amends()
                && (filed.card().state().containsKey(ENCODED)
                        || (!stored.item().isEmpty()
                                && !sent.item().isEmpty()
                                && !TestCodes.same(stored.item(), sent.item())));
        return age == Age.OLDER
                || (age == Age.SAME
                        && OrderEvents.opens(order.facts().control())
                        && sent.status() == ServiceRequestStatus.ACTIVE
                        && (wasChanged || !OPEN.contains(stored.status())));
    }

    /** "Unable to" puts back what the last request changed, unless ORC-5 says how the order stands. */
    private void follow(Care.Order order, Register.Filed<R> filed, ServiceRequestStatus before, CodeableConcept test) {
        Request request = requestOf(filed);
        Map<String, String> state = filed.card().state();
        String control = order.facts().control();
        ServiceRequestStatus sent = Request.of(order).status();
        if (control.equals("UX")) {
            Optional.ofNullable(state.get(TEST_BEFORE))
                    .ifPresent(json -> request.setItem(
                            Overlay.read(ServiceRequest.class, json).getCode()));
        } else if (OrderEvents.undoes(control) && sent == ServiceRequestStatus.UNKNOWN) {
            boolean wasCarriedOut = control.equals("UR")
                    ? before == ServiceRequestStatus.ACTIVE
                    : before == (control.equals("UH") ? ServiceRequestStatus.ONHOLD : ServiceRequestStatus.REVOKED);
            String fallback = control.equals("UR") ? "on-hold" : "active";
            request.setStatus(
                    wasCarriedOut || before == ServiceRequestStatus.UNKNOWN
                            ? ServiceRequestStatus.fromCode(state.getOrDefault(STATUS_BEFORE, fallback))
                            : before);
        } else if (sent == ServiceRequestStatus.ACTIVE && OrderEvents.leaves(control, before)) {
            request.setStatus(before);
        } else if ((OrderEvents.changes(control) || order.facts().amends())
                && request.status() == ServiceRequestStatus.UNKNOWN) {
            request.setStatus(ServiceRequestStatus.ACTIVE);
        }
        if (!OrderEvents.undoes(control) && before != request.status() && before != ServiceRequestStatus.UNKNOWN) {
            state.put(STATUS_BEFORE, before.toCode());
        }
        if (OrderEvents.changes(control) && !test.isEmpty() && !TestCodes.same(test, request.item())) {
            state.put(TEST_BEFORE, Overlay.write(new ServiceRequest().setCode(test)));
        }
    }

    private Age ageOf(Care.Order order, Register.Filed<R> filed) {
        return Age.of(Age.text(order.facts().issued()), filed.card().state(SPOKEN))
                .unless(orders.folder().isOvertaken(filed.resource()));
    }

    private Register<R> register() {
        return new Register<>(orders.folder(), type);
    }

    private static Request requestOf(Register.Filed<?> filed) {
        return new Request(filed.resource());
    }
}
