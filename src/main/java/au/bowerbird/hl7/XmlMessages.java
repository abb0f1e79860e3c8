package au.bowerbird.hl7;

import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import au.bowerbird.change.Internal;
import au.bowerbird.unpacking.Unread;
import au.bowerbird.unpacking.Xml;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.util.XMLUtils;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.lang3.StringUtils;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** HL7 v2 XML to the usual form. HAPI reads a segment at a time, so groups, batches and envelopes of any version just fall away. */
@Internal
public final class XmlMessages {
    private static final String NAMESPACE = "urn:hl7-org:v2xml";
    private static final Pattern FIELD = Pattern.compile("([A-Z][A-Z0-9]{2})\\.[1-9]\\d{0,2}");
    private static final Pattern PART = Pattern.compile(".*\\.([1-9]\\d?)");
    private static final String[] SPECIAL = {"\\", "|", "^", "~", "&", "\r\n", "\r", "\n"};
    private static final String[] ESCAPED = {
        "\\E\\", "\\F\\", "\\S\\", "\\R\\", "\\T\\", "\\.br\\", "\\.br\\", "\\.br\\"
    };
    private static final int MOST_PARTS = 100_000;
    /** A field, a component and a subcomponent. */
    private static final int DEEPEST = 3;

    private final XMLStreamReader xml;
    private final Document document = XMLUtils.emptyDocument("segments");
    private int parts;

    private XmlMessages(XMLStreamReader xml) {
        this.xml = xml;
    }

    public static void rewrite(InputStream in, Writer out) throws IOException {
        try {
            new XmlMessages(Xml.reader(in)).writeTo(out);
        } catch (XMLStreamException e) {
            throw Unread.refusal("the v2 XML is cut short, is not well formed or uses an entity"
                    + (e.getLocation() == null
                            ? ""
                            : ", at line " + e.getLocation().getLineNumber()));
        }
    }

    private void writeTo(Writer out) throws XMLStreamException, IOException {
        Element segment = null;
        while (xml.hasNext()) {
            int event = xml.next();
            Matcher field = FIELD.matcher(event == START_ELEMENT ? xml.getLocalName() : "");
            if (field.matches()) {
                segment = segment != null ? segment : document.createElementNS(NAMESPACE, field.group(1));
                segment.appendChild(read(field.group(), 1));
            } else if (event == START_ELEMENT && segment != null) {
                throw misplaced();
            } else if (event == END_ELEMENT && segment != null) {
                out.append(lineOf(segment)).append('\r');
                segment = null;
                parts = 0;
            }
        }
    }

    private String lineOf(Element segment) {
        try {
            String line = GenericParser.line(segment);
            // The text was escaped for the usual delimiters, whichever the sender names.
            return line.matches("(?s)(MSH|FHS|BHS).*") ? line.replaceFirst("^(...)\\|?[^|]*", "$1|^~\\\\&") : line;
        } catch (HL7Exception e) {
            throw misplaced();
        }
    }

    private Element read(String name, int depth) throws XMLStreamException {
        if (++parts > MOST_PARTS) {
            throw Unread.refusal("a segment of the v2 XML has more than 100,000 parts");
        }
        Element element = document.createElementNS(NAMESPACE, name);
        StringBuilder text = new StringBuilder();
        for (int event; (event = xml.next()) != END_ELEMENT; ) {
            if (event == START_ELEMENT && xml.getLocalName().equals("escape")) {
                text.append('\\')
                        .append(StringUtils.defaultString(xml.getAttributeValue(null, "V"))
                                .replaceAll("[|^~&\\\\\\p{Cc}]", ""))
                        .append('\\');
                xml.getElementText();
            } else if (event == START_ELEMENT) {
                Matcher part = PART.matcher(xml.getLocalName());
                if (!part.matches() || depth > DEEPEST) {
                    throw misplaced();
                }
                element.appendChild(read("PART." + part.group(1), depth + 1));
            } else if (xml.isCharacters() || event == XMLStreamReader.CDATA) {
                text.append(StringUtils.replaceEach(xml.getText(), SPECIAL, ESCAPED));
            }
        }
        if (!element.hasChildNodes()) {
            // An indenting tool's line ends are no part of the value.
            element.setTextContent(text.toString().replaceAll("^(?:\\\\\\.br\\\\\\s*+)++|\\\\\\.br\\\\\\s*+$", ""));
        }
        return element;
    }

    private RuntimeException misplaced() {
        return Unread.refusal("the v2 XML has an element that is no field or component, at line "
                + xml.getLocation().getLineNumber());
    }
}
