package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Source;
import au.bowerbird.source.TableSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Where a file's table is: its sheet or separator, and its header.
 *
 * @param headerNumber 0 when the source file gives the header
 * @param ragged true in a workbook, whose rows stop at their last value
 * @param encodingAssumed see {@link TextFile}
 */
record Table(Lines.Opener opener, Header header, int headerNumber, boolean ragged, boolean encodingAssumed) {
    private static final int MOST_TITLE_ROWS = 100;

    /** The header is the row that names the most known columns. */
    static Table find(Path file, Source source) throws IOException {
        TableSettings settings = source.tableSettings();
        if (Workbook.isOne(file)) {
            return inWorkbook(
                    Workbook.sheets(
                            file, settings.sheet(), source.fileSettings().sizeLimit()),
                    settings);
        }
        TextFile text = TextFile.of(file, settings);
        return best(text.openers(settings), settings, false, text.assumed());
    }

    /** @throws Refusal when the header is not that of a table of patients */
    void checkHeader() {
        if (header.width() == 0) {
            throw new Refusal(Refusal.Reason.UNREADABLE, TableFile.FILE, "the file is empty");
        }
        String found = header.names().stream()
                .filter(name -> !name.isEmpty())
                .limit(12)
                .map(Findings::quote)
                .collect(Collectors.joining(", "));
        if (!header.identifiesPatients()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    TableFile.HEADER,
                    "no column identifies the patient among " + found
                            + "; head the record number MRN or UR, or name its header under table.columns in the source file");
        }
        if (header.used().size() < 2) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    TableFile.HEADER,
                    "only the identifier is a known column among " + found
                            + "; name the others under table.columns in the source file");
        }
    }

    private static Table inWorkbook(Map<String, Lines.Opener> sheets, TableSettings settings) throws IOException {
        Map<String, Table> tables = new LinkedHashMap<>();
        for (var sheet : sheets.entrySet()) {
            Table table = best(List.of(sheet.getValue()), settings, true, false);
            if (table.header.identifiesPatients() && table.header.used().size() > 1) {
                tables.put(Findings.quote(sheet.getKey()), table);
            }
        }
        if (tables.size() > 1) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    TableFile.FILE,
                    "the sheets " + String.join(", ", tables.keySet())
                            + " all list patients; save each as a file of its own, or set table.sheet in the source file");
        }
        return tables.isEmpty()
                ? best(List.copyOf(sheets.values()), settings, true, false)
                : tables.values().iterator().next();
    }

    private static Table best(List<Lines.Opener> openers, TableSettings settings, boolean ragged, boolean assumed)
            throws IOException {
        Header given = new Header(settings.header(), settings.columns());
        Table best = new Table(openers.get(0), given, 0, ragged, assumed);
        int bestScore = -1;
        for (Lines.Opener opener : openers) {
            try (Lines lines = opener.open()) {
                Line line;
                for (int read = 0; read < MOST_TITLE_ROWS && (line = lines.next()) != null; read++) {
                    Header header = given.width() > 0 ? given : new Header(line.cells(), settings.columns());
                    int score = given.width() > 0
                            ? Math.min(line.cells().size(), given.width())
                            : header.used().size();
                    if (score > bestScore && header.width() > 0) {
                        best = new Table(opener, header, given.width() > 0 ? 0 : line.number(), ragged, assumed);
                        bestScore = score;
                    }
                }
            }
        }
        return best;
    }
}
