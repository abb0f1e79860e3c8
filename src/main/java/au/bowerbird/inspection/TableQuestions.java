package au.bowerbird.inspection;

import au.bowerbird.change.Findings;
import au.bowerbird.inspection.Columns.One;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import au.bowerbird.source.TableSettings.DateFormat;
import au.bowerbird.table.TableView;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a table leaves for its source file to say. */
record TableQuestions(TableView table, List<One> columns, Source source, SourceFileDraft draft) {
    private static final Pattern OF_ANOTHER =
            Pattern.compile("(?i).*(kin|nok|gp|doctor|provider|mother|father|contact|facility|lab|ssn|phone|old).*");
    private static final Pattern OF_A_NUMBER =
            Pattern.compile("(?i)(.*[\\W_])?(id|ur|mrn|no|num|number|nbr|key|ref)\\W*|.*(?-i:I[dD]|No|UR|MRN|#)");
    private static final List<Map.Entry<Column, Pattern>> LIKELY = List.of(
            Map.entry(Column.FAMILY_NAME, Pattern.compile("(?i).*(sur_?n|family|last.?n|fam_?n).*")),
            Map.entry(Column.GIVEN_NAMES, Pattern.compile("(?i).*(given|first.?n|fore_?n|gvn).*")),
            Map.entry(Column.BIRTH_DATE, Pattern.compile("(?i).*(dob|bi?rth.?d|d(a)?te?.*birth).*")));
    private static final Pattern TWO_DIGIT_YEAR = Pattern.compile("\\d\\d?[-/. ]\\w{1,3}[-/. ]\\d\\d(?!\\d).*");

    void ask() {
        if (source.numbering().authority().isEmpty()
                && of(Column.AUTHORITY).findAny().isEmpty()) {
            draft.ask(
                    "authority",
                    "HOSPITAL",
                    "Whose record numbers are these? Name them as the hospital's messages do in PID-3.4, so that the patients meet.");
        }
        askAboutSex();
        askAboutDates();
        if (!table.hasHeader()) {
            tableKeys()
                    .ask(
                            "header",
                            "[" + String.join(", ", Collections.nCopies(columns.size(), "Unused")) + "]",
                            "What does each column hold? Put headers such as MRN, Surname and DOB in their places.");
            return;
        }
        askAboutNumbers();
        unused().filter(one -> of(Column.INDIGENOUS_STATUS).findAny().isEmpty()
                        && one.name().matches("(?i).*(race|indig|atsi|aborig).*")
                        && one.filled().stream()
                                .allMatch(cell -> source.table(Column.INDIGENOUS_STATUS.id())
                                                .find(cell)
                                        != null))
                .forEach(one -> columnKeys()
                        .ask(
                                one.name(),
                                Column.INDIGENOUS_STATUS.id(),
                                "Is this the Indigenous status, in the national codes?"));
        LIKELY.forEach(likely -> unused().filter(
                        one -> of(likely.getKey()).findAny().isEmpty()
                                && likely.getValue().matcher(one.name()).matches())
                .filter(one -> !OF_ANOTHER.matcher(one.name()).matches())
                .forEach(one -> columnKeys()
                        .ask(
                                one.name(),
                                likely.getKey().id(),
                                "Is this the patient's " + likely.getKey().id() + "?")));
    }

    private void askAboutSex() {
        Stream.concat(of(Column.SEX), of(Column.GENDER)).findFirst().ifPresent(sex -> {
            SexQuestions.meaning(draft, source, Findings.quote(sex.name()));
            SexQuestions.digits(
                    draft,
                    SexTables.administrative(source),
                    new HashSet<>(sex.sample()),
                    table.reversesDigits(sex.place()));
        });
        of(Column.SEX_AT_BIRTH)
                .forEach(sex -> SexQuestions.digits(
                        draft,
                        new SexTables(source, List.of(Column.SEX_AT_BIRTH.id())),
                        new HashSet<>(sex.sample()),
                        table.reversesDigits(sex.place())));
        if (of(Column.SEX).findAny().isPresent()) {
            of(Column.GENDER).forEach(gender -> columnKeys()
                    .ask(
                            gender.name(),
                            "gender-identity",
                            "Is this what the patient says of themselves? Until you say so, it is only recorded."));
        }
        unused().filter(one -> Columns.ABOUT_SEX.matcher(one.name()).matches()
                        && !one.name().matches("(?i).*(display|text|desc\\w*)"))
                .forEach(
                        one -> columnKeys()
                                .ask(
                                        one.name(),
                                        "sex",
                                        "What does this mean? Write sex, sex-at-birth, gender-identity, pronouns, clinical-sex or recorded-sex-or-gender."));
    }

    private void askAboutDates() {
        List<String> dates = Stream.concat(of(Column.BIRTH_DATE), of(Column.DEATH_DATE))
                .flatMap(one -> one.filled().stream())
                .toList();
        boolean hasShortYears = dates.stream().anyMatch(TWO_DIGIT_YEAR.asMatchPredicate());
        String other = source.tableSettings().dateFormat() == DateFormat.MONTH_FIRST ? "day-first" : "month-first";
        if (table.contradictsDateOrder()) {
            tableKeys().set("date-format", other, "Some dates cannot be read in the other order.");
        } else if (dates.stream().anyMatch(date -> date.matches("\\d{5}(\\.\\d+)?"))
                && source.tableSettings().dateFormat() != DateFormat.EXCEL_SERIAL) {
            tableKeys().ask("date-format", "excel-serial", "Are the dates a spreadsheet's counts of days?");
        } else if (table.leavesDateOrderOpen() || hasShortYears) {
            tableKeys().ask("date-format", other, "No date shows its order. Is it " + other + "?");
        }
        if (hasShortYears && source.tableSettings().firstYear() == 0) {
            tableKeys()
                    .ask("two-digit-years-from", "1930", "Which is the earliest year that two digits can stand for?");
        }
    }

    private void askAboutNumbers() {
        Set<String> numbers = new HashSet<>();
        of(Column.RECORD_NUMBER).forEach(one -> numbers.addAll(one.filled()));
        for (One one : columns) {
            List<String> cells = one.filled();
            boolean isFree = one.column().isEmpty() || one.is(Column.OTHER_NAME);
            if (!isFree || cells.isEmpty()) {
                continue;
            }
            if (numbers.isEmpty()
                    && OF_A_NUMBER.matcher(one.name()).matches()
                    && !OF_ANOTHER.matcher(one.name()).matches()
                    && 2 * cells.size() > one.sample().size()) {
                columnKeys()
                        .ask(
                                one.name(),
                                Column.RECORD_NUMBER.id(),
                                "Is this the patient's record number, the same in every extract?");
            } else if (one.name().matches("(?i).*(alias|merge|master|surviv|dup).*")
                    && cells.stream().anyMatch(numbers::contains)) {
                columnKeys()
                        .ask(
                                one.name(),
                                (one.name().matches("(?i).*alias.*") ? Column.ALIAS_OF : Column.MERGED_INTO).id(),
                                "This holds other rows' numbers. Is such a row another name of that patient (alias-of), or merged into them (merged-into)?");
            }
        }
        int longest = numbers.stream()
                .filter(number -> number.matches("0\\d+"))
                .mapToInt(String::length)
                .max()
                .orElse(0);
        if (source.tableSettings().recordNumberDigits() == 0
                && numbers.stream().anyMatch(number -> number.matches("\\d+") && number.length() < longest)) {
            tableKeys()
                    .ask(
                            "record-number-digits",
                            String.valueOf(longest),
                            "Have the shorter record numbers lost their leading zeros?");
        }
    }

    private Stream<One> of(Column column) {
        return columns.stream().filter(one -> one.is(column));
    }

    private Stream<One> unused() {
        return columns.stream()
                .filter(one -> one.column().isEmpty() && !one.filled().isEmpty());
    }

    private SourceFileDraft tableKeys() {
        return draft.under("table");
    }

    private SourceFileDraft columnKeys() {
        return tableKeys().under("columns");
    }
}
