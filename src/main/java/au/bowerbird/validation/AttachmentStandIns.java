package au.bowerbird.validation;

import au.bowerbird.validation.tree.Node;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.Base64BinaryType;
import org.hl7.fhir.r4.model.UnsignedIntType;

/**
 * Hides attachments' content from the HL7 validator until closed. It would copy large data many times over, and
 * would read a {@code file:} URL from our disk to compare it with a size or hash.
 */
final class AttachmentStandIns implements AutoCloseable {
    private static final int LARGE = 64 * 1024;

    private final List<Runnable> undo = new ArrayList<>();

    AttachmentStandIns(Node resource) {
        resource.visit(element -> {
            if (element.model() instanceof Attachment attachment) {
                byte[] data = attachment.getData();
                if (data == null || data.length == 0) {
                    hideSize(attachment);
                    hideHash(attachment);
                } else if (data.length > LARGE) {
                    hideData(attachment, data);
                }
            }
        });
    }

    /** A wrong size or hash stays, to be refused. */
    private void hideData(Attachment attachment, byte[] data) {
        if (attachment.getSize() == data.length) {
            hideSize(attachment);
        }
        if (attachment.hasHash() && MessageDigest.isEqual(attachment.getHash(), DigestUtils.sha1(data))) {
            hideHash(attachment);
        }
        Base64BinaryType original = attachment.getDataElement();
        undo.add(() -> attachment.setDataElement(original));
        // Its length must not be the stated size by chance.
        attachment.setDataElement(new Base64BinaryType(new byte[attachment.getSize() == 1 ? 2 : 1]));
    }

    private void hideSize(Attachment attachment) {
        if (attachment.hasSize() && attachment.getSize() >= 0) {
            UnsignedIntType original = attachment.getSizeElement();
            undo.add(() -> attachment.setSizeElement(original));
            attachment.setSizeElement(null);
        }
    }

    private void hideHash(Attachment attachment) {
        if (attachment.hasHash()) {
            Base64BinaryType original = attachment.getHashElement();
            undo.add(() -> attachment.setHashElement(original));
            attachment.setHashElement(null);
        }
    }

    @Override
    public void close() {
        undo.forEach(Runnable::run);
    }
}
