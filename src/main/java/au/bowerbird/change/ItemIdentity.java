package au.bowerbird.change;

import java.util.List;

/**
 * The rule of identity of a listed item. Two are one if they share a name and their times agree. The journal stores the
 * names of its parts.
 *
 * @param id the sender's own for it, or empty
 * @param time as FHIR writes it, or empty
 * @param vague it is a correction, which finds a name whatever its detail
 */
@Internal
public record ItemIdentity(String id, List<Name> names, String time, boolean vague) {
    /** Two equal names are different if both have a detail, and those differ. */
    public record Name(String value, String detail) {}

    public boolean sharesANameWith(ItemIdentity stored) {
        return names.stream().anyMatch(own -> stored.names.stream()
                .anyMatch(other -> own.value().equals(other.value())
                        && (vague
                                || own.detail().isEmpty()
                                || other.detail().isEmpty()
                                || own.detail().equals(other.detail()))));
    }

    /** With the earlier ones where these are silent. */
    public ItemIdentity after(ItemIdentity earlier) {
        return new ItemIdentity(
                id.isEmpty() ? earlier.id : id,
                names.isEmpty() ? earlier.names : names,
                time.isEmpty() ? earlier.time : time,
                false);
    }
}
