package au.bowerbird.table;

import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.input.ProxyReader;
import org.apache.commons.lang3.math.NumberUtils;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jsoup.parser.StreamParser;
import org.jsoup.select.Evaluator;
import org.jsoup.select.QueryParser;
import org.jspecify.annotations.Nullable;

/** The rows of all a page's tables, one after another, as a report that starts a table on each page needs. */
final class HtmlLines implements Lines {
    private static final int LONGEST_ROW = 4 << 20;
    private static final int TALLEST = 65_534;

    /** What is hidden, struck out or a footnote's mark is no part of a value. */
    private static final Evaluator UNSEEN =
            QueryParser.parse("[hidden], [style~=(?i)display: *none|line-through], s, strike, del, sup");

    private final StreamParser parser;
    private final Merges merges = new Merges(List.of());
    private long readSinceRow;
    private int number;

    HtmlLines(Reader in) {
        parser = new StreamParser(Parser.htmlParser())
                .parse(
                        new ProxyReader(in) {
                            @Override
                            protected void afterRead(int read) {
                                readSinceRow += read;
                                if (readSinceRow > LONGEST_ROW) {
                                    throw Unread.table("an HTML page with over 4 MB between two rows");
                                }
                            }
                        },
                        "");
    }

    @Override
    public @Nullable Line next() throws IOException {
        for (Element row; (row = parser.selectNext("tr")) != null; ) {
            readSinceRow = 0;
            // A row that holds a table is only layout.
            Line line = row.selectFirst("table") == null ? read(row) : null;
            while (row.previousSibling() != null) {
                row.previousSibling().remove();
            }
            row.remove();
            if (line != null) {
                return line;
            }
        }
        return null;
    }

    @Override
    public void close() {
        parser.close();
    }

    private Line read(Element row) {
        number++;
        List<String> cells = new ArrayList<>();
        int column = 0;
        for (Element cell : row.select("td, th")) {
            column = merges.nextFree(number, column);
            while (cells.size() < Math.min(column, Merges.WIDEST)) {
                cells.add("");
            }
            cells.add(text(cell));
            int width = span(cell, "colspan", Merges.WIDEST);
            int height = span(cell, "rowspan", TALLEST);
            if (width > 1 || height > 1) {
                merges.add(new Merges.Range(number, number + height - 1, column, column + width - 1));
            }
            column += width;
        }
        return merges.fill(new Line(number, cells));
    }

    /** A line end in the page's source is a space. Only a tag breaks a line. */
    private static String text(Element cell) {
        cell.select(UNSEEN).stream().filter(unseen -> !unseen.equals(cell)).forEach(Element::remove);
        StringBuilder text = new StringBuilder();
        cell.forEachNode(node -> {
            if (node instanceof TextNode words) {
                text.append(words.text());
            } else if (node instanceof Element tag && (tag.nameIs("br") || tag.nameIs("p") || tag.nameIs("div"))) {
                text.append('\n');
            }
        });
        return text.toString().strip();
    }

    private static int span(Element cell, String attribute, int most) {
        return Math.max(1, Math.min(most, NumberUtils.toInt(cell.attr(attribute).strip(), 1)));
    }
}
