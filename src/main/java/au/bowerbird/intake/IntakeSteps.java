package au.bowerbird.intake;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import java.nio.ByteBuffer;
import java.util.Locale;
import org.apache.camel.Exchange;

/**
 * The steps of {@code direct:hl7}. The body is a frame from one of our listeners, which answer for themselves, or a message
 * from any other consumer, which gets its ACK as the body.
 */
@Internal
public record IntakeSteps(Hl7Intake intake, Allowance allowance) {
    private static final String STATUS = "BowerbirdStatus";

    public void transform(Exchange exchange) throws HL7Exception {
        intake.transform(frameOf(exchange));
    }

    public void admit(Exchange exchange) throws HL7Exception {
        intake.admit(frameOf(exchange));
    }

    /** Throws if the journal cannot commit, so that the consumer keeps the message. */
    public void journal(Exchange exchange) throws HL7Exception {
        var frame = frameOf(exchange);
        var status = intake.admit(frame).status();
        frame.needsOneAnswer |= !frame.isAnswered;
        intake.journal(frame);
        exchange.getIn().setHeader(STATUS, status.name().toLowerCase(Locale.ROOT));
        if (!frame.isAnswered) {
            exchange.getIn().setBody(Hl7Message.textOf(intake.ack(frame).orElseThrow()));
        }
        var refusal = frame.refusal().orElse(null);
        if (refusal != null && exchange.getProperty(Hl7Intake.ANSWERED) != null) {
            throw refusal;
        }
    }

    /** Transforms, admits and journals in one step, which is how an earlier release's routes call it. */
    public void accept(Exchange exchange) throws HL7Exception {
        transform(exchange);
        journal(exchange);
    }

    private Frame frameOf(Exchange exchange) throws HL7Exception {
        var body = exchange.getIn().getBody();
        if (body instanceof Frame frame) {
            return frame;
        }
        byte[] raw = body instanceof Message message
                ? Hl7Message.bytesOf(message.encode())
                : body instanceof CharSequence text
                        ? Hl7Message.bytesOf(text.toString())
                        : exchange.getIn().getBody(byte[].class);
        var frame = withinLimits(
                raw == null ? new byte[0] : raw,
                exchange.getFromRouteId() == null ? "direct:hl7" : "the route " + exchange.getFromRouteId());
        frame.close(); // its consumer already holds it in memory
        exchange.getIn().setBody(frame);
        return frame;
    }

    private Frame withinLimits(byte[] raw, String origin) {
        var buffer = new FrameBuffer(allowance, origin);
        try {
            buffer.add(ByteBuffer.wrap(raw));
            return buffer.whole();
        } catch (Refusal pastLimit) {
            var refused = buffer.refused(pastLimit);
            if (pastLimit.reason() == Refusal.Reason.UNAVAILABLE) {
                throw pastLimit;
            }
            return refused;
        }
    }
}
