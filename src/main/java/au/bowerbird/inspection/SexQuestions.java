package au.bowerbird.inspection;

import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.Source;
import java.util.Set;

/** The questions that both a sex column and PID-8 raise. */
final class SexQuestions {
    private SexQuestions() {}

    static void meaning(SourceFileDraft draft, Source source, String field) {
        if (!source.pid8Declared()) {
            draft.ask(
                    "pid8",
                    "recorded",
                    "What does " + field
                            + " mean at this site? Write sex-at-birth, gender-identity, or recorded if nobody can say.");
        }
    }

    static void digits(SourceFileDraft draft, SexTables tables, Set<String> values, boolean areReversed) {
        SourceFileDraft codes = draft.under("codes").under(tables.first());
        if (values.stream().noneMatch(tables::assumes)) {
            return;
        }
        if (values.contains("0") && !tables.declaresAbsent("0")) {
            codes.ask(
                    "0",
                    "unknown",
                    "With a 0, these are not the national codes. What does each digit mean: female, male or unknown?");
        }
        String one = areReversed ? "female" : "male";
        String two = areReversed ? "male" : "female";
        if (values.contains("1")) {
            codes.ask("1", one, "Is 1 " + one + "? Systems differ.");
        }
        if (values.contains("2")) {
            codes.ask("2", two, "Is 2 " + two + "? Systems differ.");
        }
    }
}
