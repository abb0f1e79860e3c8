package au.bowerbird.change;

/**
 * A filler, placer, visit or account number. It is stored as JSON, so do not rename its components.
 *
 * @param authority the one that its field names, else its sender's
 * @param universalId that authority's, or empty
 * @param stated its field names an authority
 */
@Internal
public record Numbered(Role role, String value, String authority, String universalId, boolean stated) {
    /** HL7 table 0203. */
    public enum Role {
        FILL,
        PLAC,
        VN,
        AN
    }

    /** Two universal ids are two authorities. A number with none matches its own source's equal number. */
    public boolean sameAs(Numbered other, boolean sameSource) {
        if (role != other.role || !value.equals(other.value)) {
            return false;
        } else if (!universalId.isEmpty() && !other.universalId.isEmpty()) {
            return universalId.equalsIgnoreCase(other.universalId);
        }
        return authority.equalsIgnoreCase(other.authority) || (sameSource && !(stated && other.stated));
    }
}
