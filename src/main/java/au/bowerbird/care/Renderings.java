package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.DiagnosticReport;

/** A report's presented forms. */
record Renderings(List<Attachment> forms) {
    static Renderings of(DiagnosticReport report) {
        return new Renderings(List.copyOf(report.getPresentedForm()));
    }

    /** Of those that are plain text. */
    String text() {
        return forms.stream()
                .filter(form -> form.hasData() && StringUtils.startsWith(form.getContentType(), "text/plain"))
                .map(form -> new String(form.getData(), UTF_8))
                .collect(Collectors.joining("\n"));
    }

    boolean includes(Renderings other) {
        return other.forms.stream().allMatch(this::includes);
    }

    /** An addendum takes the place of a form that it starts with, such as its own first part. */
    List<Attachment> followedBy(Renderings addenda) {
        Renderings added = new Renderings(
                addenda.forms.stream().filter(form -> !includes(form)).toList());
        return Stream.concat(forms.stream().filter(form -> !added.includes(form)), added.forms.stream())
                .map(Attachment::copy)
                .collect(Collectors.toList());
    }

    private boolean includes(Attachment start) {
        return forms.stream()
                .anyMatch(form -> form.equalsDeep(start)
                        || (form.hasData()
                                && start.hasData()
                                && Bytes.indexOf(form.getData(), Bytes.concat(start.getData(), new byte[] {'\n'}))
                                        == 0));
    }
}
