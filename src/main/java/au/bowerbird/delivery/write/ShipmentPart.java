package au.bowerbird.delivery.write;

import au.bowerbird.delivery.ProfileClaims;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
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
record ShipmentPart(
        List<PlannedEntry> entries,
        String json,
        Set<PlannedEntry> shortened,
        boolean choosesAnId,
        boolean isAsPlanned) {
    static ShipmentPart of(Shipment shipment, List<PlannedEntry> entries, Limits limits) {
        boolean hasOwnIds = entries.stream()
                .anyMatch(entry -> entry.isProvenance() && !entry.isCreate() && !shipment.isWritten(entry));
        boolean choosesAnId = hasOwnIds && limits.allow(Limit.CLIENT_IDS);
        if (limits.areAtomic()
                && hasOwnIds == choosesAnId
                && entries.size() == shipment.entries().size()
                && !shipment.hasBegun()) {
            var texts = entries.stream().map(PlannedEntry::json).toList();
            return new ShipmentPart(entries, bundle(limits, texts), Set.of(), choosesAnId, true);
        }
        Set<String> companions =
                limits.areAtomic() ? entries.stream().map(PlannedEntry::handle).collect(Collectors.toSet()) : Set.of();
        var texts = new ArrayList<String>();
        var shortened = new HashSet<PlannedEntry>();
        for (var entry : entries) {
            var rendering = new EntryRewrite(shipment, entry, companions);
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
        return new ShipmentPart(entries, bundle(limits, texts), shortened, choosesAnId, false);
    }

    static String bundle(Limits limits, Collection<String> entries) {
        return bundle(limits.allow(Limit.TRANSACTIONS) ? "transaction" : "batch", entries);
    }

    static String bundle(String type, Collection<String> entries) {
        return entries.stream()
                .collect(Collectors.joining(
                        ",", "{\"resourceType\":\"Bundle\",\"type\":\"" + type + "\",\"entry\":[", "]}"));
    }

    /** Gives each permission in words like "create Observation". */
    static Set<String> permissionsFor(Collection<PlannedEntry> entries) {
        return entries.stream()
                .map(entry -> (entry.isCreate() || entry.isProvenance() ? "create " : "update ")
                        + entry.resource().fhirType())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Gives each profile in words like "claim http://...". */
    static Set<String> claimsIn(Collection<PlannedEntry> entries) {
        return entries.stream()
                .flatMap(entry -> entry.resource().getMeta().getProfile().stream())
                .filter(ProfileClaims::isOurs)
                .map(profile -> ProfileClaims.CLAIM + profile.getValue())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Says nothing of the content. */
    @Override
    public String toString() {
        return entries.size() + " entries";
    }
}
