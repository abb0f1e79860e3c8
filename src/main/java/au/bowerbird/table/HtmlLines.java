package au.bowerbird.table;

import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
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
    private final Queue<Line> ready = new ArrayDeque<>();
    /** The last one before a table is its title. */
    private String heading = "";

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
        while (ready.isEmpty()) {
            Element row = parser.selectNext("tr, caption, h1, h2, h3, h4");
            if (row == null) {
                return null;
            } else if (!row.nameIs("tr")) {
                heading = row.closest("td, th") == null ? row.text() : heading;
                continue;
            }
            readSinceRow = 0;
            if (!heading.isEmpty()) {
                ready.add(new Line(++number, List.of(heading)));
                heading = "";
            }
            // A row that holds a table is only layout.
            if (row.selectFirst("table") == null) {
                ready.add(read(row));
            }
            while (row.previousSibling() != null) {
                row.previousSibling().remove();
            }
            row.remove();
        }
        return ready.remove();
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
