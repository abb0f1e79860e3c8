package au.bowerbird.merge;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.util.regex.Pattern;

/** The source of the record being merged, by the name that stamps and the ledger know it. */
@Internal
public record RecordSource(Origin origin, String owner, String formerOwner) {
    private static final int LONGEST_OWNER = 24;
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z0-9-]{1," + LONGEST_OWNER + "}");
    private static final Pattern OTHER_CHARACTERS = Pattern.compile("[^A-Za-z0-9]+");

    private static final LoadingCache<String, String> OWNERS =
            CacheBuilder.newBuilder().maximumSize(1000).build(CacheLoader.from(RecordSource::ownerOf));

    RecordSource(Origin origin) {
        this(origin, OWNERS.getUnchecked(origin.source()), OWNERS.getUnchecked(origin.formerName()));
    }

    public boolean is(Origin.Standing standing) {
        return origin.standing() == standing;
    }

    static String ownerOf(String source) {
        if (PLAIN_NAME.matcher(source).matches()) {
            return source;
        }
        String plain = OTHER_CHARACTERS.matcher(source).replaceAll("-");
        return plain.substring(0, Math.min(plain.length(), LONGEST_OWNER - 7)) + "-"
                + BusinessKeys.uuid(source).substring(0, 6);
    }
}
