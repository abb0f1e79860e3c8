package au.bowerbird.journal;

/** Where a record stands. */
public enum Status {
    /** Acknowledged, and waiting for the FHIR server. */
    PENDING,
    /** Applied to the FHIR server, even if that changed nothing. */
    DELIVERED,
    /** Acknowledged, but cannot be applied until a person mends something and replays it. */
    HELD,
    /** Not accepted: the sender was told so. */
    REFUSED,
    /** Acknowledged and left alone, by the source's file or a route's filter. */
    IGNORED,
    /** Held, then given up by a person. */
    DISCARDED
}
