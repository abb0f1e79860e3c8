package au.bowerbird.table;

import java.util.regex.Pattern;

/** The words that people and report writers put around a table. */
final class Notes {
    static final Pattern TOTAL = Pattern.compile(
            "(?i)\\W*((grand |sub)?totals?|(record|row) count|count|(fe)?males|summary|trailer|trl|eof|end of|page \\d+)\\b.*");
    static final Pattern NOTE = Pattern.compile(
            "(?i)\\W*+(\\p{L}[\\p{L} ./()'-]*+:( .*)?|page \\d.*|.*\\bpage \\d+( of \\d+)?|confidential\\b.*"
                    + "|\\d+ (record|row|patient)s?\\b.*|(printed|generated|extracted|exported|produced|prepared)\\b.*"
                    + "|(run|authori[sz]ed|approved|checked|signed|created|requested|report|extract|data|date|end|number|total|last|completion) (by|on|at|as|of|for|from|date|time|name"
                    + "|id|run|source|criteria|generated|printed|updated|records|rows|patients)\\b.*)");
    static final Pattern HINT = Pattern.compile(
            "(?i)\\W*+(e\\.? ?g\\b|ex(ample)?[ :]|required|mandatory|optional|enter |text\\b"
                    + "|string\\b|number\\b|numeric|n?(var)?char\\d?\\b|int(eger)?\\b|unique|\\d+ (digit|char)|up to \\d).*");
    static final Pattern DATE_MASK =
            Pattern.compile("(?i).*\\b(dd?\\W?mm?m?\\W?yy(yy)?|mm\\W?dd\\W?yyyy|yyyy\\W?mm\\W?dd)\\b.*");
    static final Pattern LEGEND = Pattern.compile("\\w ?= ?\\w");

    static final Pattern OTHER_PEOPLE = Pattern.compile(
            "(?i)(patient'?s?'? )?(next[ -]of[ -]kin|n\\.?o\\.?k\\.?|emergency contacts?|contact persons?|relatives|carers|guardians|guarantors)"
                    + "( details| list)?:?");
    private static final Pattern CODES = Pattern.compile("[(\\[]?\\w++( ?/ ?\\w++){1,20}[)\\]]?");

    private Notes() {}

    /** Text such as "Run by: K Wren". */
    static boolean isNote(String text) {
        return NOTE.matcher(text).matches() || TOTAL.matcher(text).matches();
    }

    /** It says how a column is filled, and not whose or what it is. */
    static boolean isHint(String text) {
        return HINT.matcher(text).matches()
                || DATE_MASK.matcher(text).matches()
                || LEGEND.matcher(text).find()
                || (CODES.matcher(text).matches() && !HeaderRows.isAnothers(text));
    }
}
