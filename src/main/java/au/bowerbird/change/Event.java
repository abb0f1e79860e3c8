package au.bowerbird.change;

/** What happens to the patient's record as a whole. */
public sealed interface Event {
    enum Plain implements Event {
        UPDATE,
        /** Like an update, but never creates the patient. */
        AMEND,
        /** A28: also undoes a deletion. */
        ADD,
        /** A29. */
        DELETE,
        /** A24: with the record's other patients. */
        LINK,
        /** A37. */
        UNLINK
    }

    /** The patient takes the place of a prior identity. */
    sealed interface Replacing extends Event {
        Identity prior();
    }

    record Merge(Identity prior) implements Replacing {}

    record Renumber(Identity prior) implements Replacing {}
}
