package au.bowerbird.convert;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Some of a batch's records, merged over the scratch store without changing it. A portion notes what it reads, so that
 * we can check that portions which were merged side by side did not need each other's results.
 */
final class Portion implements LocalTarget.Texts {
    private final Scratch scratch;
    private final Set<String> read = new HashSet<>();
    private final Map<String, String> written = new HashMap<>();
    private final ListMultimap<String, String> newlyListed = ArrayListMultimap.create();

    Portion(Scratch scratch) {
        this.scratch = scratch;
    }

    @Override
    public @Nullable String get(String name) {
        read.add(name);
        String own = written.get(name);
        return own != null ? own : scratch.get(name);
    }

    @Override
    public void put(String name, String text) {
        written.put(name, text);
    }

    @Override
    public List<String> listed(String index) {
        String earlier = get(index);
        List<String> references = new ArrayList<>(earlier == null ? List.of() : List.of(earlier.split(" ")));
        references.addAll(newlyListed.get(index));
        return references;
    }

    @Override
    public void list(String index, String reference) {
        newlyListed.put(index, reference);
    }

    /** Whether none has read or written what another has written, or read an index that another has added to. */
    static boolean areIndependent(List<Portion> portions) {
        Map<String, Portion> writers = new HashMap<>();
        SetMultimap<String, Portion> listers = HashMultimap.create();
        for (Portion portion : portions) {
            portion.newlyListed.keySet().forEach(index -> listers.put(index, portion));
            for (String name : portion.written.keySet()) {
                if (writers.put(name, portion) != null) {
                    return false;
                }
            }
        }
        return portions.parallelStream().allMatch(portion -> {
            for (String name : portion.read) {
                if (!portion.equals(writers.getOrDefault(name, portion))
                        || (listers.containsKey(name) && !listers.get(name).equals(Set.of(portion)))) {
                    return false;
                }
            }
            return true;
        });
    }

    void commit() {
        written.forEach(scratch::put);
        newlyListed.asMap().forEach((index, references) -> {
            String earlier = scratch.get(index);
            scratch.put(index, (earlier == null ? "" : earlier + " ") + String.join(" ", references));
        });
    }
}
