package au.bowerbird.ledger;

import com.google.common.primitives.Longs;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/** The entries that words' removals name: by slot, by instance id, by value, or all. One look-up for each entry. */
final class Removals {
    static final long NEVER = -1;
    private static final String ANY = "";

    private record Owner(String source, boolean copy, String scope) {}

    private record Name(Owner owner, String by, String what, String type, String document) {}

    private final Topic topic;
    /** Each with the place of the last word that gave it. */
    private final Map<Name, Long> names = new HashMap<>();

    Removals(Topic topic) {
        this.topic = topic;
    }

    void hear(Word word, Predicate<Saying> counts) {
        word.sayings().stream().filter(Saying::removes).filter(counts).forEach(saying -> {
            // A copy has no say over what the same source gave in its own right.
            add(word, saying, true);
            if (!word.isCopy(saying)) {
                add(word, saying, false);
            }
        });
    }

    /** The place of the last word that named this entry. */
    long lastOf(Claim.Key claim, ClaimEntry entry) {
        Owner owner = new Owner(claim.source(), claim.copy(), claim.scope());
        String instance = entry.saying().instance();
        String answer = entry.traits().answer();
        String[] kind = kindOf(entry.item());
        long last = NEVER;
        for (String type : new String[] {ANY, kind[0]}) {
            for (String document : new String[] {ANY, kind[1]}) {
                ToLongBiFunction<String, String> named =
                        (by, what) -> names.getOrDefault(new Name(owner, by, what, type, document), NEVER);
                last = Longs.max(
                        last,
                        named.applyAsLong("slot", entry.saying().slot()),
                        named.applyAsLong("value", ANY),
                        named.applyAsLong("value", answer),
                        instance.isEmpty()
                                ? named.applyAsLong("value with no id", answer)
                                : named.applyAsLong("id", instance));
            }
        }
        return last;
    }

    private void add(Word word, Saying saying, boolean copy) {
        Owner owner = new Owner(word.source(), copy, topic.scopeOf(saying.slot()));
        String answer = saying.item() == null ? ANY : saying.item().traits().answer();
        String[] kind = kindOf(saying.item());
        if (saying.verb() == Saying.Verb.WITHDRAW) {
            names.put(new Name(owner, "slot", saying.slot(), ANY, ANY), word.place());
        } else if (saying.instance().isEmpty()) {
            names.put(new Name(owner, "value", answer, kind[0], kind[1]), word.place());
        } else {
            names.put(new Name(owner, "id", saying.instance(), ANY, ANY), word.place());
            names.put(new Name(owner, "value with no id", answer, kind[0], kind[1]), word.place());
        }
    }

    /** A recorded sex's type and source document, which a removal may leave unsaid. */
    private String[] kindOf(@Nullable Item item) {
        return topic == Topic.RECORDED && item != null ? item.traits().kind().split("\n", -1) : new String[] {ANY, ANY};
    }
}
