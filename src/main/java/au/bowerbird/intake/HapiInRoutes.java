package au.bowerbird.intake;

import au.bowerbird.change.Internal;
import au.bowerbird.hl7.Hl7Message;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.util.Terser;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Function;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.TypeConverterExists;
import org.apache.camel.component.file.GenericFile;
import org.apache.camel.component.hl7.HL7DataFormat;
import org.apache.camel.spi.DataFormatFactory;
import org.apache.camel.support.SimpleTypeConverter;

/**
 * Gives camel-hl7's data format and terser our own parser. Its own refuses Australian phone numbers and newer versions, and
 * loses escapes.
 */
@Internal
public final class HapiInRoutes {
    private HapiInRoutes() {}

    public static void install(CamelContext camel) {
        camel.getRegistry().bind("hl7", (DataFormatFactory) Format::new);
        camel.getRegistry().bind("terser", new HapiInRoutes());
        convert(camel, Frame.class, frame -> frame.message().orElseThrow());
        convert(camel, String.class, text -> Hl7Message.read(Hl7Message.bytesOf(text)));
        convert(camel, byte[].class, Hl7Message::read);
        convert(
                camel,
                GenericFile.class,
                file -> Hl7Message.read(camel.getTypeConverter().convertTo(byte[].class, file)));
    }

    /** Sets one field of a message from a route, as in {@code bean:terser?method=set(${body}, '/PID-8', 'F')}. */
    public Message set(Message message, String path, String value) throws HL7Exception {
        new Terser(message).set(path, value);
        return message;
    }

    private static <T> void convert(CamelContext camel, Class<T> from, Function<T, Hl7Message> read) {
        camel.getTypeConverterRegistry().setTypeConverterExists(TypeConverterExists.Override);
        camel.getTypeConverterRegistry()
                .addTypeConverter(
                        Message.class, from, new SimpleTypeConverter(false, (type, exchange, value) -> read.apply(
                                        from.cast(value))
                                .hapi()));
    }

    private static final class Format extends HL7DataFormat {
        @Override
        public Object unmarshal(Exchange exchange, Object body) throws Exception {
            return body instanceof String || body instanceof Frame
                    ? exchange.getContext().getTypeConverter().mandatoryConvertTo(Message.class, exchange, body)
                    : unmarshal(
                            exchange,
                            exchange.getContext()
                                    .getTypeConverter()
                                    .mandatoryConvertTo(InputStream.class, exchange, body));
        }

        @Override
        public Object unmarshal(Exchange exchange, InputStream body) throws Exception {
            return Hl7Message.read(body.readAllBytes()).hapi();
        }

        @Override
        public void marshal(Exchange exchange, Object body, OutputStream out) throws Exception {
            out.write(Hl7Message.bytesOf(exchange.getContext()
                    .getTypeConverter()
                    .mandatoryConvertTo(Message.class, exchange, body)
                    .encode()));
        }
    }
}
