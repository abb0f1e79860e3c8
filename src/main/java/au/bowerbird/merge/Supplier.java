package au.bowerbird.merge;

import au.bowerbird.change.Origin;
import au.bowerbird.change.Origin.Standing;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.Element;

/** The source of the record being merged: what it owns, and what it may overwrite. */
final class Supplier {
    private static final int LONGEST_OWNER = 24;
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z0-9-]{1," + LONGEST_OWNER + "}");
    private static final Pattern OTHER_CHARACTERS = Pattern.compile("[^A-Za-z0-9]+");

    private final Origin origin;
    private final String owner;
    private final String formerOwner;

    Supplier(Origin origin) {
        this.origin = origin;
        this.owner = ownerOf(origin.source());
        this.formerOwner = ownerOf(origin.formerName());
    }

    Origin origin() {
        return origin;
    }

    boolean is(Standing standing) {
        return origin.standing() == standing;
    }

    Stamp stamp(String slot, String instance) {
        return new Stamp(owner, origin.standing(), slot, instance.isEmpty() ? "" : digest(instance, 8));
    }

    /** True for what this source supplied, except that a table has no say over its own source's messages. */
    boolean owns(Stamp stamp) {
        boolean named = stamp.owner().equals(owner) || stamp.owner().equals(formerOwner);
        return named && (!is(Standing.EXTRACT) || stamp.standing() == Standing.EXTRACT);
    }

    /** For a single demographic value. */
    boolean mayWrite(Element stored, boolean isGap) {
        return isGap || is(Standing.CURRENT) || (is(Standing.EXTRACT) && Stamp.is(stored, this::owns));
    }

    /** Only a table needs to know a single value as its own, so only a table's is stamped. */
    void mark(Element written, String slot) {
        if (is(Standing.EXTRACT)) {
            stamp(slot, "").put(written);
        } else if (Stamp.of(written) != null) {
            written.setId(null);
        }
    }

    private static String ownerOf(String source) {
        if (PLAIN_NAME.matcher(source).matches()) {
            return source;
        }
        String plain = OTHER_CHARACTERS.matcher(source).replaceAll("-");
        return plain.substring(0, Math.min(plain.length(), LONGEST_OWNER - 7)) + "-" + digest(source, 6);
    }

    private static String digest(String text, int length) {
        return BusinessKeys.uuid(text).substring(0, length);
    }
}
