package au.bowerbird.merge;

import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.ledger.Listing;
import au.bowerbird.ledger.Pages;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.hl7.fhir.r4.model.Resource;

/** Reads what some changes will need, in a few searches for all of them. Only an optimisation. */
record Prefetch(Layer layer, Pages pages, Workspace.Options options) {
    void read(List<PatientChange> changes) {
        List<Identity> identities =
                changes.stream().flatMap(Prefetch::identitiesOf).toList();
        pages.prefetch(identities.stream()
                .flatMap(identity -> identity.recordNumbers().stream())
                .flatMap(number -> Authorities.pagesOf(number).stream())
                .toList());
        List<String> names = new ArrayList<>();
        layer.find("Patient", identities.stream().flatMap(this::candidates).toList())
                .forEach(patient ->
                        names.addAll(List.of(Layer.referenceTo(patient), Listing.pageOf(Layer.referenceTo(patient)))));

        Map<String, List<Key>> wanted = new TreeMap<>();
        Set<String> moving = new TreeSet<>();
        for (PatientChange change : changes) {
            List<Patient> family = familyOf(change);
            Set<Key> scopes = new LinkedHashSet<>(change.identity().keys());
            family.forEach(patient -> scopes.addAll(Family.keysOf(patient)));
            BusinessKeys.neededBy(change, scopes, options)
                    .forEach((type, keys) -> wanted.computeIfAbsent(type, unused -> new ArrayList<>())
                            .addAll(keys));
            if (change.event() instanceof Event.Merge || change.event() == Event.Plain.UNLINK) {
                family.forEach(patient -> moving.add(patient.getIdPart()));
            }
        }
        List<Resource> found = new ArrayList<>();
        wanted.forEach((type, keys) -> found.addAll(layer.find(type, keys)));
        options.aroundAPatient().forEach(type -> found.addAll(layer.aboutAny(type, moving)));
        found.forEach(
                resource -> names.addAll(List.of(Filing.pageOf(resource), Filing.cardOf(Filing.nameOf(resource)))));
        pages.prefetch(names);
    }

    /** The patients that it may name, and all whom merges have joined to them. */
    private List<Patient> familyOf(PatientChange change) {
        List<Resource> family = new ArrayList<>(layer.find(
                "Patient",
                identitiesOf(change)
                        .flatMap(this::candidates)
                        .filter(key -> !key.system().equals(Target.ANY_SYSTEM))
                        .toList()));
        for (int i = 0; i < family.size(); i++) {
            ((Patient) family.get(i))
                    .getLink().stream()
                            .filter(link ->
                                    link.getType() == LinkType.REPLACES || link.getType() == LinkType.REPLACEDBY)
                            .flatMap(link -> layer.follow(link.getOther(), "Patient").stream())
                            .filter(linked -> !family.contains(linked))
                            .forEach(family::add);
        }
        return family.stream().map(Patient.class::cast).toList();
    }

    private static Stream<Identity> identitiesOf(PatientChange change) {
        return change.event() instanceof Event.Replacing replacing
                ? Stream.of(change.identity(), replacing.prior())
                : Stream.of(change.identity());
    }

    private Stream<Key> candidates(Identity identity) {
        return Stream.concat(
                identity.keys().stream(),
                identity.recordNumbers().stream().flatMap(number -> Authorities.searches(number, pages).stream()));
    }
}
