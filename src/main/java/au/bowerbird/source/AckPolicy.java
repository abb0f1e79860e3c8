package au.bowerbird.source;

/** When a sender is answered. */
public enum AckPolicy {
    /** As MSH-15 and MSH-16 ask. */
    AS_ASKED,
    /** In the mode that they ask for, even when they ask for no answer. */
    ALWAYS,
    /** Always, with AA, AE or AR. */
    ORIGINAL,
    NEVER,
    /** As they ask, and where they ask for both, the application ACK follows the commit ACK. */
    BOTH
}
