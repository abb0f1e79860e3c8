package au.bowerbird.delivery;

import au.bowerbird.journal.Outcome;
import java.util.List;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** One entry of a transaction that was sent, as the journal noted it. */
record Sent(String json, String fullUrl, Resource resource, boolean isCreate, @Nullable String ifMatch) {
    /** The entries that carried these outcomes, each once. */
    static List<Sent> of(List<Outcome> outcomes) {
        return outcomes.stream()
                .flatMap(outcome -> outcome.trace().sent().stream())
                .distinct()
                .map(Sent::read)
                .toList();
    }

    static Sent read(String json) {
        var entry =
                FhirJson.read(Bundle.class, Transaction.bundle(List.of(json))).getEntryFirstRep();
        var request = entry.getRequest();
        return new Sent(
                json,
                entry.getFullUrl(),
                entry.getResource(),
                request.getMethod() == Bundle.HTTPVerb.POST,
                request.getIfMatch());
    }

    /** As Type/id. A new resource's id is temporary. */
    String reference() {
        return resource.fhirType() + "/" + (isCreate ? fullUrl.substring("urn:uuid:".length()) : resource.getIdPart());
    }
}
