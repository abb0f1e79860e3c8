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
    /** Under these, a surname or a phone is not the patient's own, or not the current one. */
    private static final Pattern NOT_THE_PATIENTS = Pattern.compile(
            "(?i)(patient'?s? |usual |primary |referring |treating )?(next[ -]of[ -]kin|n\\.?o\\.?k\\.?|emergency|contact person|person responsible"
                    + "|person to contact|g\\.?p\\.?|general practitioner|doctor|clinician|consultant|provider|referrer|practice|carer|guardian"
                    + "|mother|father|parent|spouse|partner|relative|baby|child|employer|insurer|health fund|guarantor|interpreter"
                    + "|previous|former|old|prior|postal|mailing|billing)('?s)?([ /]\\S+){0,2}");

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
        boolean isAnothers = all.subList(0, all.size() - 1).stream().anyMatch(NOT_THE_PATIENTS.asMatchPredicate());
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
            if (!isShared(place)) {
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
        for (Line row : rows) {
            boolean isLast = row == rows.get(rows.size() - 1);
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

    /** Its lowest part is another column's too, so only the group tells them apart. */
    private boolean isRepeated(int place) {
        Line last = rows.get(rows.size() - 1);
        return last.cells().stream().filter(last.cell(place)::equalsIgnoreCase).count() > 1
                && !last.cell(place).isBlank();
    }

    /** Its top part is a group's label, and not its own name. */
    private boolean isShared(int place) {
        Line top = rows.get(0);
        return top.spanned().contains(place)
                || (!top.cell(place).isBlank()
                        && top.cell(place + 1).isBlank()
                        && !rows.get(rows.size() - 1).cell(place + 1).isBlank());
    }
}
