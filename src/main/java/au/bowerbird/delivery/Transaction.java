package au.bowerbird.delivery;

import au.bowerbird.change.Key;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Write;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/** Some writes and their Provenances, as the entries of one transaction. */
final class Transaction {
    private final String base;
    private final Limits limits;

    /** Both are keyed by reference, as Type/id. A new resource's id is temporary. */
    private final Map<String, String> temporaryUrls = new HashMap<>();

    private final Map<String, Sent> entries = new LinkedHashMap<>();

    /** The identifiers that the updates take away, as when A37 frees a number. */
    private final Set<Key> freed = new HashSet<>();

    /** Takes over the resources, whose references it rewrites. */
    Transaction(String base, Limits limits, List<Write> writes) {
        this.base = base;
        this.limits = limits;
        for (var write : writes) {
            if (write.before() == null) {
                temporaryUrls.put(
                        write.reference(), Sent.TEMPORARY + write.resource().getIdPart());
            } else if (write.before() instanceof Patient before) {
                freed.addAll(Sets.difference(
                        Set.copyOf(Target.keysOf(before)), Set.copyOf(Target.keysOf(write.resource()))));
            }
        }
        writes.forEach(this::add);
    }

    private void add(Write write) {
        var resource = linked(write.resource());
        var before = write.before();
        var key = write.businessIdentifier();
        if (before != null) {
            add(Sent.put(base, resource, FhirJson.versionOf(before)));
        } else if (freed.contains(key)) {
            // A server creates before it updates, so a freed number would match. That update's ifMatch guards it
            // instead.
            add(Sent.create(resource, ""));
        } else {
            add(Sent.create(
                    resource,
                    Query.byIdentifier(resource.fhirType(), List.of(key)).text()));
        }
    }

    String add(Provenance provenance) {
        return add(
                limits.allow(Limit.CLIENT_IDS)
                        ? Sent.put(base, linked(provenance), "")
                        : Sent.create(linked(provenance), ""));
    }

    boolean writes(String reference) {
        return entries.containsKey(reference);
    }

    String entryFor(String reference) {
        return Objects.requireNonNull(entries.get(reference)).json();
    }

    List<Sent> entries() {
        return List.copyOf(entries.values());
    }

    private String add(Sent entry) {
        entries.put(entry.reference(), entry);
        return entry.json();
    }

    private Resource linked(Resource resource) {
        for (var link : FhirJson.referencesIn(resource)) {
            link.setReference(temporaryUrls.getOrDefault(link.getReference(), link.getReference()));
        }
        return resource;
    }
}
