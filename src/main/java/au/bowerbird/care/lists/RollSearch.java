package au.bowerbird.care.lists;

import au.bowerbird.care.Folder;
import au.bowerbird.care.lists.Roll.Member;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Which of a roll's items a record means by a name.
 *
 * @param isOfMeasurements then a value with no time is only ever its source's latest
 */
record RollSearch(Folder folder, Roll roll, String keyPrefix, boolean isOfMeasurements) {
    /** A new key if it means none. */
    String keyFor(Listed.Item item) {
        ItemIdentity identity = item.identity();
        List<String> found = matching(identity, false);
        if (found.isEmpty() && identity.corrects()) {
            found = matching(identity, true);
            if (found.size() > 1) {
                folder.findings()
                        .irregular(
                                item.part().field(),
                                "it does not say which of several values it corrects, so those stay as they are");
                found = List.of();
            }
        }
        return found.isEmpty() ? roll.freeKey(keyPrefix + item.part().key()) : found.get(0);
    }

    /** Lists the items that match, with the source's own first and then the newest. */
    private List<String> matching(ItemIdentity identity, boolean whateverItsDetail) {
        return roll.entries().entrySet().stream()
                .filter(entry -> entry.getValue().isKnownAs(identity, whateverItsDetail)
                        && !isAnotherEvent(identity, entry.getValue())
                        && !isPast(identity, entry.getValue()))
                .sorted(Comparator.comparing((Map.Entry<String, Member> entry) ->
                                entry.getValue().claimsOf(folder.source()).isEmpty())
                        .thenComparingLong(entry -> -entry.getValue().opened()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** A source's two ids for one allergy are one allergy, but two for something that happened are two happenings. */
    private boolean isAnotherEvent(ItemIdentity identity, Member member) {
        return !identity.id().isEmpty()
                && !identity.time().isEmpty()
                && member.claimsOf(folder.source()).values().stream()
                        .anyMatch(own -> !own.identity().id().isEmpty());
    }

    private boolean isPast(ItemIdentity identity, Member member) {
        return isOfMeasurements
                && identity.time().isEmpty()
                && !identity.corrects()
                && roll.entries().values().stream()
                        .anyMatch(later -> member.opened() < later.opened()
                                && later.opened() < folder.place()
                                && later.claimsOf(folder.source()).values().stream()
                                        .anyMatch(own -> own.stands()
                                                && own.identity().time().isEmpty()
                                                && identity.sharesANameWith(own.identity(), true)));
    }
}
