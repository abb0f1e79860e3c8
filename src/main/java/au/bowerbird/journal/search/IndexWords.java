package au.bowerbird.journal.search;

import au.bowerbird.change.Internal;
import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Words as the indexes hold them: letters and digits, in lower case, with no accents or apostrophes. */
@Internal
public final class IndexWords {
    private static final int LONGEST = 48;
    private static final Pattern UNSEEN = Pattern.compile("[\\p{M}'’]");
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");

    private IndexWords() {}

    public static List<String> of(String text) {
        var plain = CharMatcher.ascii().matchesAllOf(text)
                ? text.replace("'", "")
                : UNSEEN.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD))
                        .replaceAll("");
        return WORD.matcher(plain.toLowerCase(Locale.ROOT))
                .results()
                .map(word -> StringUtils.left(word.group(), LONGEST))
                .distinct()
                .toList();
    }
}
