package au.bowerbird.hl7;

import ca.uhn.hl7v2.DefaultHapiContext;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.HapiContext;
import ca.uhn.hl7v2.model.GenericMessage;
import ca.uhn.hl7v2.model.GenericSegment;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.parser.EncodingCharacters;
import ca.uhn.hl7v2.parser.Escaping;
import ca.uhn.hl7v2.parser.GenericModelClassFactory;
import ca.uhn.hl7v2.parser.PipeParser;
import ca.uhn.hl7v2.parser.XMLParser;
import ca.uhn.hl7v2.validation.impl.NoValidation;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.w3c.dom.Element;

/**
 * HAPI's parser on its generic model, which reads any version, for v2 XML and for routes. Its typed groups hide segments that stand out of
 * place, and its default rules refuse Australian phone numbers.
 */
final class GenericParser {
    /** HAPI's parsers race when shared. */
    private static final ThreadLocal<GenericParser> OF_THREAD = ThreadLocal.withInitial(GenericParser::new);

    private final PipeParser parser;
    private final XMLParser xmlParser;
    private final Message parent;

    private GenericParser() {
        HapiContext context = new DefaultHapiContext(new GenericModelClassFactory());
        context.setValidationContext(new NoValidation());
        context.getParserConfiguration().setAllowUnknownVersions(true);
        context.getParserConfiguration().setEscaping(new Verbatim());
        context.getParserConfiguration().setXmlDisableWhitespaceTrimmingOnAllNodes(true);
        parser = context.getPipeParser();
        xmlParser = context.getXMLParser();
        parent = newMessage();
    }

    /** An element of v2 XML as a line. Its text must be escaped already. */
    static String line(Element xml) throws HL7Exception {
        GenericParser own = OF_THREAD.get();
        GenericSegment segment = new GenericSegment(own.parent, xml.getLocalName());
        own.xmlParser.parse(segment, xml);
        return own.parser.doEncode(segment, Delimiters.USUAL.forHapi());
    }

    static Message message(List<String> lines, Delimiters delimiters) throws HL7Exception {
        GenericParser own = OF_THREAD.get();
        Message message = own.newMessage();
        for (String line : lines) {
            String name = line.startsWith("MSH") ? "MSH" : message.addNonstandardSegment(line.substring(0, 3));
            own.parser.parse((ca.uhn.hl7v2.model.Segment) message.get(name), line, delimiters.forHapi());
        }
        return message;
    }

    private Message newMessage() {
        Message message = new GenericMessage.V25(parser.getFactory());
        message.setParser(parser);
        return message;
    }

    /** Leaves escapes for {@link Delimiters#unescape}. */
    private static final class Verbatim implements Escaping {
        /** HAPI trims a field's last separator when it writes, but unescapes MSH-2 afterwards. */
        private static final String AFTER_MSH_2 = "\uFFFF";

        @Override
        public String escape(String text, EncodingCharacters delimiters) {
            boolean isMsh2 =
                    text.startsWith("" + delimiters.getComponentSeparator() + delimiters.getRepetitionSeparator());
            return isMsh2 ? text + AFTER_MSH_2 : text;
        }

        @Override
        public String unescape(String text, EncodingCharacters unused) {
            return StringUtils.removeEnd(text, AFTER_MSH_2);
        }
    }
}
