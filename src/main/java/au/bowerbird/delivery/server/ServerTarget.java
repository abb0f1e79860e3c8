package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.Target;
import java.net.URI;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.ResourceFactory;

/** The FHIR server. Any method may throw {@link ServerFailure}. */
@Internal
public final class ServerTarget implements Target {
    private static final Key NOBODY = new Key("urn:bowerbird:probe", "nobody");

    public final KnownLimits dialect;
    public final Needs needs = new Needs(InstantSource.system());
    private final URI base;
    private final FhirCalls calls;
    private final Searches searches;

    public ServerTarget(URI base, FhirCalls calls, Limits configured) {
        this.base = base;
        this.calls = calls;
        this.dialect = new KnownLimits(configured);
        this.searches =
                new Searches(base, url -> unwrapping(() -> calls.search().apply(url)), dialect, needs);
    }

    public String base() {
        return base.toString();
    }

    /** Throws unless the server answers a search. */
    public void probe() {
        find("Patient", Set.of(NOBODY));
    }

    /** Sends a bundle's JSON, and gives the answer's. */
    public String send(String bundle) {
        return unwrapping(() -> calls.transaction().apply(bundle));
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        return searches.search(SearchQuery.byIdentifier(type, identifiers));
    }

    /** A search has to agree that it is not there, since a wrong address gives a 404 too. */
    @Override
    public Optional<Resource> read(String type, String id) {
        var need = Set.of("read " + type);
        try {
            var resource = at(type, SearchQuery.encoded(id));
            needs.wereAllowed(need);
            return Optional.of(resource);
        } catch (ServerFailure failure) {
            if (failure.status() == 410) {
                return Optional.empty(); // a lagging search would still show it
            } else if (!failure.mayBeADenial()) {
                throw failure;
            }
            var found = searches.search(SearchQuery.byId(type, id)).stream()
                    .filter(resource -> id.equals(resource.getIdPart()))
                    .findFirst();
            if (found.isEmpty() && failure.status() != 404) {
                throw failure.needing(need);
            }
            return found;
        }
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return aboutAny(type, Set.of(patientId));
    }

    @Override
    public List<Resource> aboutAny(String type, Set<String> patientIds) {
        return searches.search(SearchQuery.byReference(
                type, "patient", patientIds.stream().map(id -> "Patient/" + id).collect(Collectors.toSet())));
    }

    /** Finds the patients with the same birth date, or with the same family name if this patient has no birth date. */
    public List<Resource> namesakesOf(Patient patient) {
        var family = patient.getName().stream()
                .map(HumanName::getFamily)
                .filter(Objects::nonNull)
                .findFirst();
        return patient.getBirthDateElement().hasValue()
                ? searches.search(SearchQuery.by(
                        "birthdate", patient.getBirthDateElement().getValueAsString()))
                : family.map(name -> searches.search(SearchQuery.by("family", name)))
                        .orElse(List.of());
    }

    public List<Provenance> provenancesOf(Set<String> references) {
        return searches.search(SearchQuery.byReference("Provenance", "target", references)).stream()
                .map(Provenance.class::cast)
                .toList();
    }

    /** A resource as it once was. */
    public Resource version(String type, String id, String version) {
        return at(type, SearchQuery.encoded(id) + "/_history/" + SearchQuery.encoded(version));
    }

    private Resource at(String type, String path) {
        return unwrapping(() ->
                calls.read().apply(ResourceFactory.createResource(type).getClass(), base + "/" + type + "/" + path));
    }

    private static <T> T unwrapping(Supplier<T> call) {
        try {
            return call.get();
        } catch (RuntimeException e) {
            throw ServerFailure.within(e);
        }
    }
}
