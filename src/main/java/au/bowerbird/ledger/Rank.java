package au.bowerbird.ledger;

/** How much a claim weighs, lowest first. */
enum Rank {
    UNKNOWN,
    /** Only sex at birth has this rank. For any other fact, declining is an answer. */
    DECLINED,
    /** A code that the source's table does not map. Only sex at birth has this rank. */
    UNMAPPED,
    COPIED_SEX_FIELD,
    COPY,
    /** PID-8 or a plain sex column, by its declared meaning. What a person stated outranks what a clerk chose. */
    SEX_FIELD,
    STATED,
    DECIDED;

    static Rank of(Topic topic, Word word, Saying saying) {
        Traits.Grade grade = saying.item() == null || saying.removes()
                ? Traits.Grade.KNOWN
                : saying.item().traits().grade();
        boolean sexField = Slots.isSexField(saying.slot());
        if (Slots.isDecision(saying.slot())) {
            return DECIDED;
        } else if (topic == Topic.SEX_AT_BIRTH) {
            return switch (grade) {
                case UNKNOWN -> UNKNOWN;
                case DECLINED -> DECLINED;
                case TEXT -> word.source().equals(Word.OTHER_WRITER) ? STATED : UNMAPPED;
                case KNOWN -> sexField ? SEX_FIELD : STATED;
            };
        } else if (topic.isAboutSelf() && grade == Traits.Grade.UNKNOWN) {
            return UNKNOWN;
        } else if (word.isCopy(saying)) {
            return sexField ? COPIED_SEX_FIELD : COPY;
        }
        return sexField ? SEX_FIELD : STATED;
    }
}
