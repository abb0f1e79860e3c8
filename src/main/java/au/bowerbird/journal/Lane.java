package au.bowerbird.journal;

/** Live records overtake bulk ones, unless they are about the same patient. */
public enum Lane {
    LIVE,
    BULK
}
