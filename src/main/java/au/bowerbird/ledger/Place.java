package au.bowerbird.ledger;

import au.bowerbird.change.Internal;

/** A place in the order of arrival, as one number: the record's id, then which of the record's patients it is. */
@Internal
public final class Place {
    private static final int PATIENT_BITS = 16;

    private Place() {}

    public static long of(long record, int patient) {
        return (record << PATIENT_BITS) + patient;
    }

    /** The id of the record at this place. */
    public static long recordAt(long place) {
        return place >> PATIENT_BITS;
    }

    /** Gives a place that is after all of that record's, and before the next record's. */
    static long after(long place) {
        return place | ((1L << PATIENT_BITS) - 1);
    }
}
