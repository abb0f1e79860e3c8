package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.delivery.server.SearchQuery;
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
@Internal
public final class Transaction {
    private final String base;
    private final Limits limits;

    /** Both are keyed by reference, as Type/id. A new resource's id is temporary. */
    private final Map<String, String> temporaryUrls = new HashMap<>();

    private final Map<String, PlannedEntry> entries = new LinkedHashMap<>();

    /** The identifiers that the updates take away, as when A37 frees a number. */
    private final Set<Key> freed = new HashSet<>();

    /** Takes over the resources, whose references it rewrites. */
    public Transaction(String base, Limits limits, List<Write> writes) {
        this.base = base;
        this.limits = limits;
        for (var write : writes) {
            if (write.before() == null) {
                temporaryUrls.put(
                        write.reference(),
                        PlannedEntry.TEMPORARY + write.resource().getIdPart());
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
            add(PlannedEntry.put(base, resource, FhirJson.versionOf(before)));
        } else if (freed.contains(key)) {
            // A server creates before it updates, so a freed number would match. That update's ifMatch guards it
            // instead.
            add(PlannedEntry.create(resource, ""));
        } else {
            add(PlannedEntry.create(
                    resource,
                    SearchQuery.byIdentifier(resource.fhirType(), List.of(key)).text()));
        }
    }

    public String add(Provenance provenance) {
        return add(
                limits.allow(Limit.CLIENT_IDS)
                        ? PlannedEntry.put(base, linked(provenance), "")
                        : PlannedEntry.create(linked(provenance), ""));
    }

    public boolean writes(String reference) {
        return entries.containsKey(reference);
    }

    public String entryFor(String reference) {
        return Objects.requireNonNull(entries.get(reference)).json();
    }

    public List<PlannedEntry> entries() {
        return List.copyOf(entries.values());
    }

    private String add(PlannedEntry entry) {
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
