package au.bowerbird.delivery;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * One bundle of a shipment.
 *
 * @param shortened the entries that go without some of their references
 * @param choosesAnId it creates a Provenance by PUT
 * @param isAsPlanned it is the whole shipment, as one transaction
 */
record Parcel(List<Sent> entries, String json, Set<Sent> shortened, boolean choosesAnId, boolean isAsPlanned) {
    static Parcel of(Shipment shipment, List<Sent> entries, Limits limits) {
        boolean hasOwnIds = entries.stream()
                .anyMatch(entry -> entry.isProvenance() && !entry.isCreate() && !shipment.isWritten(entry));
        boolean choosesAnId = hasOwnIds && limits.allow(Limit.CLIENT_IDS);
        if (limits.areAtomic()
                && hasOwnIds == choosesAnId
                && entries.size() == shipment.entries().size()
                && !shipment.hasBegun()) {
            var texts = entries.stream().map(Sent::json).toList();
            return new Parcel(entries, bundle(limits, texts), Set.of(), choosesAnId, true);
        }
        Set<String> companions =
                limits.areAtomic() ? entries.stream().map(Sent::handle).collect(Collectors.toSet()) : Set.of();
        var texts = new ArrayList<String>();
        var shortened = new HashSet<Sent>();
        for (var entry : entries) {
            var rendering = new Rendering(shipment, entry, companions);
            if (shipment.isWritten(entry)) {
                rendering.over(shipment.landingOf(entry).orElseThrow());
            } else if (entry.isProvenance() && !entry.isCreate() && !choosesAnId) {
                rendering.posted();
            }
            texts.add(rendering.json());
            if (!rendering.isWhole()) {
                shortened.add(entry);
            }
        }
        return new Parcel(entries, bundle(limits, texts), shortened, choosesAnId, false);
    }

    static String bundle(Limits limits, Collection<String> entries) {
        return bundle(limits.allow(Limit.TRANSACTIONS) ? "transaction" : "batch", entries);
    }

    static String bundle(String type, Collection<String> entries) {
        return entries.stream()
                .collect(Collectors.joining(
                        ",", "{\"resourceType\":\"Bundle\",\"type\":\"" + type + "\",\"entry\":[", "]}"));
    }

    /** Like "create Observation". */
    static Set<String> permissionsFor(Collection<Sent> entries) {
        return entries.stream()
                .map(entry -> (entry.isCreate() || entry.isProvenance() ? "create " : "update ")
                        + entry.resource().fhirType())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Like "claim http://...". */
    static Set<String> claimsIn(Collection<Sent> entries) {
        return entries.stream()
                .flatMap(entry -> entry.resource().getMeta().getProfile().stream())
                .filter(Profiles::isOurs)
                .map(profile -> Profiles.CLAIM + profile.getValue())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Says nothing of the content. */
    @Override
    public String toString() {
        return entries.size() + " entries";
    }
}
