package au.bowerbird.dev;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.resource.jdbc.spi.StatementInspector;

/**
 * HAPI looks up all the ids of a transaction in one query, joined by "or". PostgreSQL answers that from its indexes, but
 * H2 reads every resource, and so slows as it fills. This asks H2 the same as a union.
 */
final class IndexedIdLookups implements StatementInspector {
    private static final long serialVersionUID = 1L;
    private static final Pattern LOOKUP =
            Pattern.compile("(select [^()]+ from HFJ_RESOURCE \\w+ where )\\(([^()]+)\\)");

    @Override
    public String inspect(String sql) {
        var lookup = LOOKUP.matcher(sql);
        return lookup.matches()
                ? Stream.of(lookup.group(2).split(" or "))
                        .map(one -> lookup.group(1) + one)
                        .collect(Collectors.joining(" union "))
                : sql;
    }
}
