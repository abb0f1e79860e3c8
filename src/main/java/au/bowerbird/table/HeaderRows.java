package au.bowerbird.table;

import au.bowerbird.source.ColumnNames;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A header over several rows, as one name for each column. */
record HeaderRows(List<Line> rows, ColumnNames known) {
    private static final int WIDEST_GROUP = 40;
    /** Under these, a surname or a phone is not the patient's own, or not the current one. */
    private static final Pattern NOT_THE_PATIENTS = Pattern.compile(
            "(?i)(patient'?s? |usual |primary |referring |treating )?(next[ -]of[ -]kin|n\\.?o\\.?k\\.?|emergency|contact person|person responsible"
                    + "|person to contact|g\\.?p\\.?|general practitioner|doctor|surgeon|clinician|consultant|provider|referrer|practice|carer|guardian"
                    + "|mother|father|parent|spouse|partner|relative|baby|child|employer|insurer|health fund|guarantor|interpreter"
                    + "|previous|former|old|prior|alias|postal|mailing|billing)('?s)?([ /]\\S+){0,2}");
    /** A label over several columns must be all such words, or they may be someone else's. */
    private static final Pattern THE_PATIENTS = Pattern.compile(
            "(?i)((patient|client|person|demographic|detail|info|name|legal|address|resid|home|current|contact|phone|telephone|identi|id\\b|number"
                    + "|sex|gender|birth|death|date|general|medicare|and|of|s\\b)\\w*+\\W*+)++");

    private static final Pattern NOT_THE_HOME =
            Pattern.compile("(?i).*\\b(birth|born|death)\\b.* (country|state|suburb|town|city|post ?code|address)");

    static boolean isAnothers(String label) {
        return NOT_THE_PATIENTS.matcher(label).matches();
    }

    List<String> names() {
        int width = rows.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
        return IntStream.range(0, width).mapToObj(this::name).toList();
    }

    private String name(int place) {
        List<String> own = partsOf(place, false);
        List<String> all = partsOf(place, true);
        if (own.isEmpty()) {
            return "";
        }
        List<String> readings = new ArrayList<>();
        boolean isAnothers = all.subList(0, all.size() - 1).stream().anyMatch(HeaderRows::isAnothers)
                || NOT_THE_HOME.matcher(String.join(" ", all)).matches()
                || isInAStrangeGroup(place);
        if (isAnothers || isRepeated(place)) {
            readings.add(String.join(" ", all));
        }
        if (!isAnothers) {
            for (List<String> parts : List.of(own, all)) {
                for (int from = 0; from < parts.size(); from++) {
                    readings.add(String.join(" ", parts.subList(from, parts.size())));
                    readings.add(String.join(" ", Lists.reverse(parts.subList(from, parts.size()))));
                }
            }
            if (!isShared(place) && own.stream().skip(1).allMatch(Notes::isHint)) {
                readings.add(own.get(0));
            }
        }
        return readings.stream()
                .filter(reading -> known.find(reading) != null)
                .min(Comparator.comparing(reading -> !known.isDeclared(reading)))
                .orElse(readings.get(0));
    }

    /** @param withGroups also the label on the left of an empty cell, which is all that CSV keeps of a merge */
    private List<String> partsOf(int place, boolean withGroups) {
        List<String> parts = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            Line row = rows.get(i);
            boolean isLast = i == rows.size() - 1;
            int from = place;
            while (from > 0
                    && (row.spanned().isEmpty()
                            ? withGroups && !isLast && row.cell(from).isBlank()
                            : !isLast && row.spanned().contains(from))) {
                from--;
            }
            String part = Cells.clean(row.cell(from));
            if (!part.isEmpty() && parts.stream().noneMatch(part::equalsIgnoreCase)) {
                parts.add(part);
            }
        }
        return parts;
    }

    /**
     * Whether the column is under a group's label that may be about someone else. Such a label spans columns of which
     * none identifies the patient, and it neither finishes a column's name nor speaks of the patient.
     */
    private boolean isInAStrangeGroup(int place) {
        List<String> parts = partsOf(place, true);
        if (parts.size() < 2 || THE_PATIENTS.matcher(parts.get(0)).matches()) {
            return false;
        }
        List<List<String>> group = IntStream.range(Math.max(0, place - WIDEST_GROUP), place + WIDEST_GROUP)
                .mapToObj(other -> partsOf(other, true))
                .filter(its -> its.size() > 1 && its.get(0).equals(parts.get(0)))
                .toList();
        return group.size() > 1
                && group.stream().noneMatch(its -> known.find(String.join(" ", its)) != null)
                && !new Header(
                                group.stream()
                                        .map(its -> its.get(its.size() - 1))
                                        .toList(),
                                known)
                        .identifiesPatients();
    }

    /** Whether the lowest part of this header is also another column's, so that only the group tells them apart. */
    private boolean isRepeated(int place) {
        Line last = rows.get(rows.size() - 1);
        return last.cells().stream().filter(last.cell(place)::equalsIgnoreCase).count() > 1
                && !last.cell(place).isBlank();
    }

    /** Whether the top part of this header is a group's label, and not the column's own name. */
    private boolean isShared(int place) {
        Line top = rows.get(0);
        return top.spanned().contains(place)
                || (!top.cell(place).isBlank()
                        && top.cell(place + 1).isBlank()
                        && !rows.get(rows.size() - 1).cell(place + 1).isBlank());
    }
}
