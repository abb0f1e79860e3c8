package au.bowerbird.unpacking;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import au.bowerbird.change.Internal;
import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;
import org.jspecify.annotations.Nullable;

/** Streams a sender's XML, with no document type and no entities. */
@Internal
public final class Xml {
    /** One text is held in memory whole, so an XML file must not be able to fill the heap with it. */
    private static final int LONGEST_TEXT = 32 << 20;

    private static final int DECLARATION = 100;

    private Xml() {}

    /** Several documents may follow one another. */
    public static XMLStreamReader reader(InputStream in) throws IOException, XMLStreamException {
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        factory.setProperty(WstxInputProperties.P_MAX_TEXT_LENGTH, LONGEST_TEXT);
        factory.setProperty(WstxInputProperties.P_INPUT_PARSING_MODE, WstxInputProperties.PARSING_MODE_DOCUMENTS);
        InputStream marked = new BufferedInputStream(in);
        marked.mark(DECLARATION);
        byte[] head = marked.readNBytes(DECLARATION);
        marked.reset();
        return factory.createXMLStreamReader(marked, encodingOf(head));
    }

    /** The bytes outrank the declaration, which an editor leaves as it was, and .NET often writes as UTF-16. */
    private static @Nullable String encodingOf(byte[] head) {
        Charset shown = ByteOrder.marked(head);
        if (shown != null) {
            return shown.name();
        }
        return new String(head, ISO_8859_1).matches("(?is)<\\?xml[^>]*encoding=.utf-16.*") ? "UTF-8" : null;
    }
}
