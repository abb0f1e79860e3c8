package au.bowerbird.care.orders;

import com.google.common.collect.Sets;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** OBX-11 B marks an addendum, but senders also use A, or only a heading. Such a text may equally restate its report. */
final class Addenda {
    static final String WARNING = "this text does not restate the stored one, so it is added to it as an addendum";

    private static final Pattern HEADING = Pattern.compile("(?i)\\W*+(addend(um|a)|supplementary)\\b");
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");
    /** "Not detected" is a value, which an amendment replaces. */
    private static final int WORDS_IN_A_VALUE = 3;

    private Addenda() {}

    static boolean mayBeOne(String text, boolean isAmended) {
        return isAmended || isHeaded(text);
    }

    /** Whether a text that may be an addendum is one. It is, unless it repeats most of the earlier text's words. */
    static boolean addsTo(String earlier, String text) {
        return addsTo(earlier, text, WORDS_IN_A_VALUE);
    }

    /**
     * Whether a text is an addendum, when only some lines of the earlier text are known. Those lines are never taken
     * for a single value, however short they are.
     */
    static boolean addsToPart(String earlier, String text) {
        return addsTo(earlier, text, 0);
    }

    static boolean isAValue(String text) {
        return wordsOf(text).size() <= WORDS_IN_A_VALUE;
    }

    private static boolean addsTo(String earlier, String text, int wordsInAValue) {
        Set<String> words = wordsOf(earlier);
        if (words.isEmpty()) {
            return false;
        } else if (isHeaded(text) && !isHeaded(earlier)) {
            return !text.contains(earlier);
        }
        return (isHeaded(text) || words.size() > wordsInAValue)
                && 2 * Sets.intersection(words, wordsOf(text)).size() <= words.size();
    }

    private static boolean isHeaded(String text) {
        return HEADING.matcher(text).lookingAt();
    }

    private static Set<String> wordsOf(String text) {
        return WORD.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
    }
}
