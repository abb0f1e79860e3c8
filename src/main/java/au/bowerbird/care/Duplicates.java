package au.bowerbird.care;

import au.bowerbird.care.lists.ClinicalLists;
import au.bowerbird.care.lists.Relatives;
import au.bowerbird.care.orders.DuplicateResults;
import au.bowerbird.care.orders.Fulfilment;
import au.bowerbird.care.orders.Orders;
import au.bowerbird.care.orders.Reports;
import au.bowerbird.care.orders.Request;
import au.bowerbird.care.orders.Requests;
import au.bowerbird.care.orders.StoredResults;
import au.bowerbird.care.orders.TestCodes;
import au.bowerbird.care.visits.Visits;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import com.google.common.collect.ComparisonChain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.Property;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.Specimen;
import org.jspecify.annotations.Nullable;

/** What was sent under the numbers of two patients who are now one. The newest copy stays, and the others are set aside. */
@Internal
public final class Duplicates {
    private static final Set<String> CALLED_OFF = Set.of("entered-in-error", "cancelled", "revoked", "stopped");
    private static final Set<String> NOT_BEGUN = Set.of("unknown", "planned");
    private static final Set<String> FINISHED = Set.of("final", "corrected", "finished");

    private static final Set<String> LINKS = Set.of("encounter", "basedOn", "derivedFrom", "result", "specimen");

    private static final Set<Class<?>> UNLINKED = Set.of(RelatedPerson.class, Encounter.class, Specimen.class);

    private final Folder folder;
    /** The copy that stays, by the reference of each that was set aside. */
    private final Map<String, Reference> replacements = new HashMap<>();

    public Duplicates(Folder folder) {
        this.folder = folder;
    }

    /**
     * Parts the duplicates, after an unmerge has moved the resources. Other patients who were merged may still have
     * duplicates.
     */
    public void part() {
        new ClinicalLists(folder).settleAll();
        relink(link -> folder.anothers(link).isEmpty()
                ? link
                : ownCopyOf(folder.anothers(link).get()));
        join();
    }

    private @Nullable Reference ownCopyOf(Resource anothers) {
        List<Numbered> numbers = anothers instanceof Encounter ? Register.numbersOf(anothers) : List.of();
        return new Register<>(folder, Encounter.class)
                .under(numbers, List.of(), "").stream()
                        .filter(visit -> visit.card()
                                .agrees(numbers, visit.card().source(), Numbered.Role.VN)
                                .orElse(false))
                        .findFirst()
                        .map(visit -> Orders.referenceTo(visit.resource()))
                        .orElse(null);
    }

    /** Joins the duplicates, after a merge has moved the resources. */
    public void join() {
        join(Encounter.class, (one, other) -> true, Numbered.Role.VN);
        for (Class<? extends DomainResource> type : List.of(ServiceRequest.class, MedicationRequest.class)) {
            if (folder.types().contains(type)) {
                join(
                        type,
                        (one, other) -> new Request(one).isFor(new Request(other)),
                        Numbered.Role.PLAC,
                        Numbered.Role.FILL);
            }
        }
        join(
                DiagnosticReport.class,
                (one, other) -> TestCodes.same(one.getCode(), other.getCode())
                        && Age.of(Age.text(one.getEffective()), Age.text(other.getEffective())) == Age.SAME,
                Numbered.Role.FILL,
                Numbered.Role.PLAC);
        new Relatives(folder).joinDuplicates();
        new ClinicalLists(folder).settleAll();
        if (!replacements.isEmpty()) {
            relink(this::replaced);
        }
        for (Register.Filed<ServiceRequest> request : new Register<>(folder, ServiceRequest.class).all()) {
            new Fulfilment(folder)
                    .tieEarlierReports(
                            request.resource(), List.copyOf(request.card().numbers()));
        }
    }

    private <R extends DomainResource> void join(Class<R> type, BiPredicate<R, R> isAlike, Numbered.Role... roles) {
        Map<String, List<Register.Filed<R>>> byNumber = new TreeMap<>();
        Register<R> register = new Register<>(folder, type);
        for (Register.Filed<R> filed : register.all()) {
            filed.card().numbers().stream()
                    .filter(number -> List.of(roles).contains(number.role()))
                    .map(Numbered::value)
                    .distinct()
                    .forEach(value -> byNumber.computeIfAbsent(value, unused -> new ArrayList<>())
                            .add(filed));
        }

        for (List<Register.Filed<R>> numbered : byNumber.values()) {
            for (int i = 0; i < numbered.size(); i++) {
                for (Register.Filed<R> other : numbered.subList(0, i)) {
                    Register.Filed<R> one = numbered.get(i);
                    if (!isReplaced(one)
                            && !isReplaced(other)
                            && isAlike.test(one.resource(), other.resource())
                            && isOne(one, other, roles)) {
                        boolean stays = outlasts(one, other);
                        replace(register, stays ? other : one, stays ? one : other);
                    }
                }
            }
        }
    }

    private <R extends DomainResource> void replace(
            Register<R> register, Register.Filed<R> duplicate, Register.Filed<R> kept) {
        folder.keepApart(kept.resource());
        folder.keepApart(duplicate.resource());
        if (kept.resource() instanceof DiagnosticReport report
                && duplicate.resource() instanceof DiagnosticReport older) {
            new DuplicateResults(
                            new StoredResults(folder.beside(report), report, kept.card()),
                            new StoredResults(folder.beside(older), older, duplicate.card()),
                            this::replace)
                    .join();
            folder.save(report, kept.card().key(), "MRG-1");
        } else if (kept.resource() instanceof Encounter visit
                && duplicate.resource() instanceof Encounter other
                && !isCalledOff(duplicate)
                && !hasStatus(duplicate, NOT_BEGUN)) {
            Visits.join(visit, kept.card(), other, duplicate.card());
            folder.save(visit, kept.card().key(), "MRG-1");
        }
        kept.card().numbers().addAll(duplicate.card().numbers());
        if (isCalledOff(duplicate)) {
            kept.card().state().put(Register.COPY_CALLED_OFF, timeOf(duplicate));
        }
        if (!kept.card().key().isEmpty()) {
            register.note(kept, List.of());
        }
        replace(duplicate.resource(), kept.resource());
    }

    private void replace(DomainResource duplicate, DomainResource kept) {
        folder.setAside(duplicate);
        replacements.put(Orders.referenceTo(duplicate).getReference(), Orders.referenceTo(kept));
    }

    private boolean isReplaced(Register.Filed<?> filed) {
        return replacements.containsKey(Orders.referenceTo(filed.resource()).getReference());
    }

    private Reference replaced(Reference link) {
        Reference kept = replacements.get(link.getReference());
        return kept == null ? link : replaced(kept).copy();
    }

    /** Changes each link to a visit, request or result, or drops it for null. */
    private void relink(Function<Reference, @Nullable Reference> change) {
        for (Class<? extends DomainResource> type :
                folder.types().stream().filter(type -> !UNLINKED.contains(type)).toList()) {
            for (DomainResource resource : folder.all(type)) {
                boolean changed = false;
                for (String element : resource.children().stream()
                        .map(Property::getName)
                        .filter(LINKS::contains)
                        .toList()) {
                    for (Base value : resource.listChildrenByName(element, false)) {
                        Reference link = (Reference) value;
                        Reference next = link.hasReference() ? change.apply(link) : link;
                        if (next == null || !next.equalsDeep(link)) {
                            resource.removeChild(element, link);
                            if (next != null) {
                                resource.setProperty(element, next);
                            }
                            changed = true;
                        }
                    }
                }
                if (changed) {
                    folder.save(resource, "", "PID-3");
                }
            }
        }
    }

    private boolean isOne(Register.Filed<?> one, Register.Filed<?> other, Numbered.Role... roles) {
        return !folder.homeOf(one.resource()).equals(folder.homeOf(other.resource()))
                && one.card().parent().equals(other.card().parent())
                && one.card()
                        .agrees(
                                List.copyOf(other.card().numbers()),
                                other.card().source(),
                                roles)
                        .orElse(false);
    }

    /** A copy that was called off may only have been taken off the wrong number, and a booking never undoes a stay. */
    private boolean outlasts(Register.Filed<?> one, Register.Filed<?> other) {
        int order = ComparisonChain.start()
                .compareTrueFirst(isCalledOff(one), isCalledOff(other))
                .compareTrueFirst(hasStatus(one, NOT_BEGUN), hasStatus(other, NOT_BEGUN))
                .compareFalseFirst(hasStatus(one, Set.of("completed")), hasStatus(other, Set.of("completed")))
                .compareFalseFirst(Visits.hasEnded(one, other), Visits.hasEnded(other, one))
                .compare(Age.of(timeOf(one), timeOf(other)), Age.SAME)
                .compareFalseFirst(hasStatus(one, FINISHED), hasStatus(other, FINISHED))
                .compareFalseFirst(hasStatus(one, Set.of("corrected")), hasStatus(other, Set.of("corrected")))
                .compare(folder.placeOf(one.resource()), folder.placeOf(other.resource()))
                .result();
        return order > 0;
    }

    /** Returns the time of the message that gave the resource its status. */
    private static String timeOf(Register.Filed<?> filed) {
        return filed.card()
                .state(
                        filed.resource() instanceof Encounter
                                ? Visits.STATUS_STATED
                                : filed.resource() instanceof DiagnosticReport ? Reports.ISSUED : Requests.SPOKEN);
    }

    /** A report also counts as called off when every one of its results was withdrawn. */
    private static boolean isCalledOff(Register.Filed<?> filed) {
        return hasStatus(filed, CALLED_OFF)
                || (filed.resource() instanceof DiagnosticReport report
                        && !report.hasResult()
                        && !filed.card().results().isEmpty());
    }

    private static boolean hasStatus(Register.Filed<?> filed, Set<String> codes) {
        return Stream.of(filed.resource().listChildrenByName("status", false))
                .anyMatch(status -> codes.contains(status.primitiveValue()));
    }
}
