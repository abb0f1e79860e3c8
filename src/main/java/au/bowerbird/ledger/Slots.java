package au.bowerbird.ledger;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Statement;
import java.util.Map;

/** A slot names the field that an entry came from, such as {@code alias} or {@code pronouns-obx}. Stamps hold them. */
@Internal
public final class Slots {
    public static final String DECIDED_DEATH = "deceased-decision";
    private static final Map<Fact, String> FACTS = Map.of(
            Fact.SEX_AT_BIRTH, "birth",
            Fact.RECORDED, "recorded",
            Fact.GENDER_IDENTITY, "identity",
            Fact.PRONOUNS, "pronouns",
            Fact.CLINICAL_SEX, "clinical");

    private Slots() {}

    public static String of(Fact fact, Statement.Channel channel) {
        return FACTS.get(fact)
                + switch (channel) {
                    case ADMINISTRATIVE -> "-sex";
                    case OBX -> "-obx";
                    case SEGMENT -> "-segment";
                    case FIELD -> "-field";
                    case DECISION -> "-decision";
                };
    }

    /** PID-8 or a plain sex column. */
    public static boolean isSexField(String slot) {
        return slot.endsWith("-sex");
    }

    public static boolean isDecision(String slot) {
        return slot.endsWith("-decision");
    }

    /** An OBX, segment or field that is about sex or gender and nothing else. */
    static boolean isStatement(String slot) {
        return slot.contains("-") && !isSexField(slot);
    }
}
