package au.bowerbird.merge.directory;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Party;
import au.bowerbird.fhir.PlainJson;
import au.bowerbird.merge.Draft;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hl7.fhir.r4.model.Reference;

/**
 * Remembers where the mentions that changed nothing led. Nearly every record names the same few wards and doctors, and
 * while the directory stays as it is, the same mention leads to the same resource.
 */
@Internal
public final class KnownMentions {
    private record Mention(String source, boolean sendsRoles, List<String> resources) {}

    private final Map<Mention, Optional<String>> targets = new HashMap<>();

    /** Enters a party in the directory, and points its mentions at it. It throws {@link Refusal} when a staff record cannot be applied. */
    public void introduce(Party party, Draft draft) {
        // The draft's own writes are not yet kept, and a staff record depends on the ledger too.
        Mention mention = party.person() == null && draft.layer().writes().isEmpty() ? mentionOf(party, draft) : null;
        Optional<String> target = mention == null ? null : targets.get(mention);
        if (target == null) {
            target = new Directory(draft).introduce(party);
            if (mention != null
                    && draft.layer().writes().isEmpty()
                    && draft.findings().all().isEmpty()) {
                targets.put(mention, target);
            }
        }
        for (Reference reference : party.mentions()) {
            reference.setReference(target.orElse(null));
        }
    }

    /** Must be called whenever the directory changes. */
    public void forget() {
        targets.clear();
    }

    private static Mention mentionOf(Party party, Draft draft) {
        List<String> resources = new ArrayList<>(List.of(PlainJson.of(party.resource())));
        party.roles().forEach(role -> resources.add(PlainJson.of(role)));
        return new Mention(draft.supplier().owner(), draft.supplier().origin().sends("PractitionerRole"), resources);
    }
}
