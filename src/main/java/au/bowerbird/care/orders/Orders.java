package au.bowerbird.care.orders;

import au.bowerbird.care.Folder;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Occurrences;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** What reports and requests share: their keys, their visit and their sex parameters. */
@Internal
public record Orders(Folder folder, @Nullable Reference encounter, IdentityHashMap<Care.Result, Reference> results) {
    /** A key without its occurrence. Orders of one stem in one message repeat a number, test and parent. */
    static String stem(Care.Order order) {
        return Occurrences.stemOf(order.part().key());
    }

    /** The stored orders that may be this one, whatever their test. */
    <R extends DomainResource> List<Register.Filed<R>> numbered(
            Register<R> register, Care.Order order, List<String> stems, Numbered.Role... roles) {
        List<String> keys = Stream.concat(
                        Stream.of(order.part().key()),
                        Stream.of(List.of(stem(order)), order.facts().formerKeys(), stems)
                                .flatMap(List::stream)
                                .distinct()
                                .flatMap(stem -> register.occurrences(stem).stream()))
                .toList();
        List<Numbered> numbers = order.facts().numbers();
        return register.under(numbers, keys, order.facts().parent()).stream()
                .filter(filed -> filed.card()
                        .agrees(numbers, folder.source(), roles)
                        .orElse(filed.card().key().startsWith(stem(order))))
                .sorted(Comparator.comparing(filed -> filed.card().key().length()))
                .toList();
    }

    /** Under the first occurrence of its stem that is free. */
    <R extends DomainResource> Register.Filed<R> create(
            Register<R> register, R blank, Care.Order order, Set<String> taken) {
        String first = order.part().key().equals(stem(order)) ? stem(order) : Occurrences.key(stem(order), 1);
        String key = Stream.concat(Stream.of(first), Occurrences.from(stem(order), 2))
                .filter(candidate -> !taken.contains(candidate)
                        && folder.find(register.type(), candidate).isEmpty())
                .findFirst()
                .orElseThrow();
        taken.add(key);
        return register.create(blank, key, order.facts().parent());
    }

    void complete(DomainResource resource, Care.Order order) {
        if (encounter != null) {
            resource.setProperty("encounter", encounter.copy());
        }
        folder.portray(resource, order.clinicalSex(), result -> Optional.ofNullable(results.get(result))
                .map(Reference::copy));
    }

    public static Reference referenceTo(Resource resource) {
        return new Reference(resource.fhirType() + "/" + resource.getIdPart());
    }
}
