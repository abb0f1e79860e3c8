package au.bowerbird.source;

/** When a sender is answered. */
public enum AckPolicy {
    /** Answers as MSH-15 and MSH-16 ask. */
    AS_ASKED,
    /** Answers in the mode that the sender asks for, even when it asks for no answer. */
    ALWAYS,
    /** Always, with AA, AE or AR. */
    ORIGINAL,
    NEVER,
    /** Answers as the sender asks. Where it asks for both, the application ACK follows the commit ACK. */
    BOTH
}
