package au.bowerbird.inspection;

import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** Paragraphs and lined-up lists. Nothing in it can start a new line, so that all of it can be a comment. */
final class Report {
    private static final int WIDEST_PADDED = 40;

    private final StringBuilder text = new StringBuilder();

    /** Keeps only what YAML and a terminal both take as plain text. */
    static String printable(String words) {
        return words.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Cn}\\p{Zl}\\p{Zp}]", " ");
    }

    static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    void paragraph(String words) {
        text.append(text.isEmpty() ? "" : "\n").append(printable(words)).append('\n');
    }

    /** Prints nothing if there are no rows. */
    void list(String title, List<List<String>> rows) {
        if (!rows.isEmpty()) {
            paragraph(title);
        }
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> row : rows) {
            for (int i = 0; i < row.size(); i++) {
                widths[i] =
                        Math.max(widths[i], Math.min(WIDEST_PADDED, row.get(i).length()));
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                line.append("  ").append(StringUtils.rightPad(printable(row.get(i)), widths[i]));
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
    }

    String text() {
        return text.toString();
    }
}
