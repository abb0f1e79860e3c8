package au.bowerbird.care;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import com.google.common.collect.ComparisonChain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.ServiceRequest;

/** What was sent under the numbers of two patients who are now one. The newest copy stays, and the others are set aside. */
@Internal
public final class Duplicates {
    private static final Set<String> CALLED_OFF = Set.of("entered-in-error", "cancelled", "revoked");
    private static final Set<String> FINISHED = Set.of("final", "corrected", "finished", "completed");

    private final Folder folder;

    public Duplicates(Folder folder) {
        this.folder = folder;
    }

    /** After an unmerge has moved the resources. Others who were merged may still have duplicates. */
    public void part() {
        for (DiagnosticReport report : folder.all(DiagnosticReport.class)) {
            if (report.getResult().removeIf(folder::isAnothersResult)) {
                folder.save(report, "", "PID-3");
            }
        }
        join();
    }

    /** After a merge has moved the resources. */
    public void join() {
        join(Encounter.class, VisitFinder.SPOKEN, (one, other) -> true, (kept, duplicate) -> {}, Numbered.Role.VN);
        join(
                ServiceRequest.class,
                Requests.SPOKEN,
                (one, other) -> Tests.same(one.getCode(), other.getCode())
                        && Base.compareDeep(one.getOccurrence(), other.getOccurrence(), true),
                (kept, duplicate) -> {},
                Numbered.Role.PLAC,
                Numbered.Role.FILL);
        join(
                DiagnosticReport.class,
                Reports.ISSUED,
                (one, other) -> Tests.same(one.getCode(), other.getCode())
                        && Age.of(Age.text(one.getEffective()), Age.text(other.getEffective())) == Age.SAME,
                this::joinResults,
                Numbered.Role.FILL,
                Numbered.Role.PLAC);
        new Relatives(folder).duplicates().forEach(folder::setAside);
    }

    private <R extends DomainResource> void join(
            Class<R> type,
            String time,
            BiPredicate<R, R> isAlike,
            BiConsumer<Register.Filed<R>, Register.Filed<R>> joinParts,
            Numbered.Role... roles) {
        Map<String, List<Register.Filed<R>>> byNumber = new TreeMap<>();
        for (Register.Filed<R> filed : new Register<>(folder, type).all()) {
            filed.card().numbers().stream()
                    .filter(number -> List.of(roles).contains(number.role()))
                    .map(Numbered::value)
                    .distinct()
                    .forEach(value -> byNumber.computeIfAbsent(value, unused -> new ArrayList<>())
                            .add(filed));
        }
        Set<String> gone = new HashSet<>();
        for (List<Register.Filed<R>> numbered : byNumber.values()) {
            for (int i = 0; i < numbered.size(); i++) {
                for (Register.Filed<R> other : numbered.subList(0, i)) {
                    Register.Filed<R> one = numbered.get(i);
                    if (!gone.contains(one.resource().getIdPart())
                            && !gone.contains(other.resource().getIdPart())
                            && isAlike.test(one.resource(), other.resource())
                            && isOne(one, other, roles)) {
                        boolean stays = outlasts(one, other, time);
                        Register.Filed<R> duplicate = stays ? other : one;
                        joinParts.accept(stays ? one : other, duplicate);
                        folder.setAside(duplicate.resource());
                        gone.add(duplicate.resource().getIdPart());
                    }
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

    /** A copy that was called off may only have been taken off the wrong number. Then time, progress and arrival decide. */
    private boolean outlasts(Register.Filed<?> one, Register.Filed<?> other, String time) {
        Age age = Age.of(one.card().state(time), other.card().state(time));
        int order = ComparisonChain.start()
                .compareTrueFirst(hasStatus(one, CALLED_OFF), hasStatus(other, CALLED_OFF))
                .compare(age, Age.SAME)
                .compareFalseFirst(hasStatus(one, FINISHED), hasStatus(other, FINISHED))
                .compareFalseFirst(hasStatus(one, Set.of("corrected")), hasStatus(other, Set.of("corrected")))
                .compare(folder.placeOf(one.resource()), folder.placeOf(other.resource()))
                .result();
        return order > 0;
    }

    /** A final result that only the older version has stays, as it does when both come under one number. */
    private void joinResults(Register.Filed<DiagnosticReport> kept, Register.Filed<DiagnosticReport> duplicate) {
        Map<String, String> names = new HashMap<>();
        duplicate.card().results().keySet().forEach(name -> folder.beside(duplicate.resource())
                .find(Observation.class, duplicate.card().key() + name)
                .ifPresent(result -> names.put(result.getIdPart(), name)));
        for (Observation result : resultsOf(duplicate.resource())) {
            String name = names.get(result.getIdPart());
            boolean isRestated = name != null && !kept.card().results().isEmpty()
                    ? kept.card().results().containsKey(name)
                    : resultsOf(kept.resource()).stream()
                            .anyMatch(other -> Tests.same(other.getCode(), result.getCode()));
            if (isRestated || Revision.UNFINISHED.contains(result.getStatus()) || hasStatus(duplicate, CALLED_OFF)) {
                folder.setAside(result);
            } else if (Overlay.addOnce(kept.resource().getResult(), Orders.referenceTo(result))) {
                folder.save(kept.resource(), kept.card().key(), "MRG-1");
            }
        }
    }

    private List<Observation> resultsOf(DiagnosticReport report) {
        return report.getResult().stream()
                .flatMap(listed -> folder.follow(Observation.class, listed).stream())
                .toList();
    }

    private static boolean hasStatus(Register.Filed<?> filed, Set<String> codes) {
        return Stream.of(filed.resource().listChildrenByName("status", false))
                .anyMatch(status -> codes.contains(status.primitiveValue()));
    }
}
