package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Party;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.PractitionerRole;
import org.hl7.fhir.r4.model.Reference;

/** The practitioners, organisations and places that one message names, each once. */
final class Parties {
    private final Map<String, Party> named = new LinkedHashMap<>();

    /** A reference with this display. Merging points it at the resource, which needs an identifier. */
    Reference mention(DomainResource resource, List<PractitionerRole> roles, String display, String field) {
        Reference reference = new Reference().setDisplay(display);
        Party party = new Party(resource, roles, null, field, new ArrayList<>());
        if (!party.keys().isEmpty() || !roles.isEmpty()) {
            named.computeIfAbsent(resource.fhirType() + party.keys() + party.roleKeys() + display, unused -> party)
                    .mentions()
                    .add(reference);
        }
        return reference;
    }

    void add(Party staff) {
        named.put(Integer.toString(named.size()), staff);
    }

    List<Party> all() {
        return List.copyOf(named.values());
    }
}
