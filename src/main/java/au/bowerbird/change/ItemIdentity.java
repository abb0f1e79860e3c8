package au.bowerbird.change;

import java.util.List;
import java.util.stream.Stream;

/**
 * The rule of identity of a listed item. Two are one if they share a name and their times agree. It is stored as JSON,
 * so do not rename its components.
 *
 * @param id the sender's own for it, with its namespace after a caret if it has one; or empty
 * @param time as FHIR writes it, or empty
 * @param corrects it takes the place of a value, so it may have another detail
 */
@Internal
public record ItemIdentity(String id, List<Name> names, String time, boolean corrects) {
    /** Two equal names are different if both have a detail, and those differ. */
    public record Name(String value, String detail) {}

    public boolean hasIdOf(ItemIdentity other) {
        return !id.isEmpty() && (id.equals(other.id) || id.startsWith(other.id + "^") || other.id.startsWith(id + "^"));
    }

    public boolean sharesANameWith(ItemIdentity other, boolean whateverItsDetail) {
        return names.stream().anyMatch(own -> other.names.stream()
                .anyMatch(theirs -> own.value().equals(theirs.value())
                        && (whateverItsDetail
                                || own.detail().isEmpty()
                                || theirs.detail().isEmpty()
                                || own.detail().equals(theirs.detail()))));
    }

    /** Fills this identity's gaps from the earlier one. A correction also keeps the names of what it replaced. */
    public ItemIdentity after(ItemIdentity earlier) {
        return new ItemIdentity(
                id.isEmpty() ? earlier.id : id,
                corrects || names.isEmpty()
                        ? Stream.concat(names.stream(), earlier.names.stream())
                                .distinct()
                                .toList()
                        : names,
                time.isEmpty() ? earlier.time : time,
                corrects);
    }
}
