package au.bowerbird.ledger;

import java.util.HashSet;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries that a word's removals name: by slot, by instance id, by value, or all. One look-up for each entry. */
final class Removals {
    private static final String ANY = "";

    private record Name(boolean copy, String scope, String by, String what, String type, String document) {}

    private final Topic topic;
    private final Set<Name> names = new HashSet<>();

    Removals(Topic topic, Word word, Predicate<Saying> counts) {
        this.topic = topic;
        word.sayings().stream().filter(Saying::removes).filter(counts).forEach(saying -> {
            // A copy has no say over what the same source gave in its own right.
            add(saying, true);
            if (!word.isCopy(saying)) {
                add(saying, false);
            }
        });
    }

    boolean isEmpty() {
        return names.isEmpty();
    }

    boolean name(Claim.Key claim, Entry entry) {
        String instance = entry.saying().instance();
        String answer = entry.traits().answer();
        String[] kind = kindOf(entry.item());
        for (String type : new String[] {ANY, kind[0]}) {
            for (String document : new String[] {ANY, kind[1]}) {
                BiPredicate<String, String> named =
                        (by, what) -> names.contains(new Name(claim.copy(), claim.scope(), by, what, type, document));
                if (named.test("slot", entry.saying().slot())
                        || named.test("value", ANY)
                        || named.test("value", answer)
                        || (instance.isEmpty() ? named.test("value with no id", answer) : named.test("id", instance))) {
                    return true;
                }
            }
        }
        return false;
    }

    private void add(Saying saying, boolean copy) {
        String scope = topic.scopeOf(saying.slot());
        String answer = saying.item() == null ? ANY : saying.item().traits().answer();
        String[] kind = kindOf(saying.item());
        if (saying.verb() == Saying.Verb.WITHDRAW) {
            names.add(new Name(copy, scope, "slot", saying.slot(), ANY, ANY));
        } else if (saying.instance().isEmpty()) {
            names.add(new Name(copy, scope, "value", answer, kind[0], kind[1]));
        } else {
            names.add(new Name(copy, scope, "id", saying.instance(), ANY, ANY));
            names.add(new Name(copy, scope, "value with no id", answer, kind[0], kind[1]));
        }
    }

    /** A recorded sex's type and source document, which a removal may leave unsaid. */
    private String[] kindOf(@Nullable Item item) {
        return topic == Topic.RECORDED && item != null ? item.traits().kind().split("\n", -1) : new String[] {ANY, ANY};
    }
}
