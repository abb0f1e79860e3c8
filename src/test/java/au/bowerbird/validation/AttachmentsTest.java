package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AttachmentsTest {
    private final DiagnosticReport report = (DiagnosticReport) Examples.named("report");
    private final byte[] document = new byte[1 << 20];

    @Test
    void aLargeAttachmentIsValidAndLeftAsItWas() throws NoSuchAlgorithmException {
        byte[] hash = MessageDigest.getInstance("SHA-1").digest(document);
        report.getPresentedFormFirstRep()
                .setData(document)
                .setSize(document.length)
                .setHash(hash);
        String written = Examples.json(report);

        assertThat(Examples.AUTHORITY_ONLY.check(report, null)).isEmpty();
        assertThat(Examples.json(report)).isEqualTo(written);
    }

    @Test
    void aLargeAttachmentOfTheWrongSizeIsRefused() {
        report.getPresentedFormFirstRep().setData(document).setSize(1);

        assertThat(Examples.USUAL.check(report, null))
                .extracting(Violation::location)
                .containsExactly("DiagnosticReport.presentedForm[0]");
    }

    @Test
    void aLargeAttachmentWithTheWrongHashIsRefused() {
        report.getPresentedFormFirstRep()
                .setData(document)
                .setSize(document.length)
                .setHash(new byte[20]);

        assertThat(Examples.USUAL.check(report, null))
                .extracting(Violation::location)
                .containsExactly("DiagnosticReport.presentedForm[0]");
    }

    @Test
    void aFileUrlIsNotComparedWithOurDisk(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("report.pdf"), "three");
        report.getPresentedFormFirstRep()
                .setDataElement(null)
                .setUrl("file:" + file)
                .setSize(3)
                .setHash(new byte[20]);

        assertThat(Examples.AUTHORITY_ONLY.check(report, null)).isEmpty();
    }
}
