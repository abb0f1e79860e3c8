package au.bowerbird.merge;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.chart.Chart;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.Resource;

/** Where resources are read from: the FHIR server, or {@code convert}'s local store. */
public interface Target {
    /** In a key given to {@link #find}, this system matches every system. A target need not support it. */
    String ANY_SYSTEM = "*";

    /** The other types that every site writes, each before those that refer to it. */
    @Internal
    List<String> AROUND_A_PATIENT =
            List.of("RelatedPerson", "Encounter", "ServiceRequest", "Specimen", "Observation", "DiagnosticReport");

    /** The resources of this type that have any of these identifiers, or that the target takes to have one. */
    List<Resource> find(String type, Collection<Key> identifiers);

    Optional<Resource> read(String type, String id);

    /** The resources of this type whose subject is this patient. A merge moves only those that this gives. */
    default List<Resource> about(String type, String patientId) {
        return List.of();
    }

    /** Gives the resources of this type whose subject is any of these patients. */
    @Internal
    default List<Resource> aboutAny(String type, Set<String> patientIds) {
        return patientIds.stream().flatMap(id -> about(type, id).stream()).toList();
    }

    /** The reference to the patient that a resource is about, or empty. */
    static String subjectOf(Resource resource) {
        return Chart.subjectOf(resource);
    }

    /** The identifiers by which {@link #find} finds a resource. */
    static List<Key> keysOf(Resource resource) {
        return Elements.keysOf(resource);
    }
}
