package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.PractitionerRole;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/**
 * A practitioner, organisation or place that a record names. All patients share it.
 *
 * @param resource its identifiers find it, the surest first
 * @param roles a practitioner's, one for each provider number
 * @param person what a staff record says of the practitioner; absent when a record only mentions them
 * @param mentions the references to it in the record's other resources, which merging fills in
 */
@Internal
public record Party(
        DomainResource resource,
        List<PractitionerRole> roles,
        @Nullable Person person,
        String field,
        List<Reference> mentions) {
    /** Each before those that refer to it. */
    public static final List<String> TYPES = List.of("Organization", "Location", "Practitioner", "PractitionerRole");

    public List<Key> keys() {
        return Elements.keysOf(resource);
    }

    public List<Key> roleKeys() {
        return roles.stream().flatMap(role -> Elements.keysOf(role).stream()).toList();
    }
}
