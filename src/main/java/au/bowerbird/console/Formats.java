package au.bowerbird.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.journal.Heading;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.monitor.Overview;
import au.bowerbird.monitor.Problem;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.Bulk;
import au.bowerbird.ops.RecordSummary;
import au.bowerbird.record.Decision;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import io.quarkus.qute.TemplateExtension;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** How values are worded in templates. Each method reads there as a property of its first parameter. */
@TemplateExtension
final class Formats {
    private static final int LONGEST_JSON = 40_000;
    private static final ObjectWriter INDENTED = new ObjectMapper()
            .writer(new DefaultPrettyPrinter(
                            Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER))
                    .withArrayIndenter(DefaultIndenter.SYSTEM_LINEFEED_INSTANCE));

    private Formats() {}

    static String grouped(Number count) {
        return String.format(Locale.ROOT, "%,d", count.longValue());
    }

    static String counting(Number count, String noun) {
        return Words.count(count.longValue(), noun);
    }

    static String asSpan(Number seconds) {
        return Words.span(Duration.ofSeconds(seconds.longValue()));
    }

    /** It rounds so that 0 always means none and 100 always means all. */
    static long percentOf(Number part, Number whole) {
        long rounded = Math.round(100 * part.doubleValue() / whole.doubleValue());
        return part.longValue() == 0 || part.longValue() == whole.longValue()
                ? rounded
                : Math.max(1, Math.min(99, rounded));
    }

    /** "ambiguous-patient" as "Ambiguous patient". */
    static String inWords(String name) {
        return name.equals("clinical-sex")
                ? PatientFact.CLINICAL_SEX.label()
                : StringUtils.capitalize(name.replace('-', ' '));
    }

    static String inUrl(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    static String joined(List<?> items) {
        return StringUtils.join(items, ", ");
    }

    static String indented(JsonNode json) {
        try {
            return StringUtils.abbreviate(
                    json.isTextual() ? json.asText() : INDENTED.writeValueAsString(json),
                    "\n… (the API gives the rest)",
                    LONGEST_JSON);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    static boolean mayBeEdited(RecordSummary record) {
        return Set.of("held", "refused", "discarded").contains(record.status())
                && !record.type().equals(Heading.FILE)
                && !record.source().equals(Decision.SOURCE);
    }

    static boolean mayBeSomeoneElses(RecordSummary record) {
        return record.status().equals("held")
                && record.cause() != null
                && record.cause().reason().equals(Words.of(Refusal.Reason.AMBIGUOUS_PATIENT));
    }

    /** Returns the resource type of a transaction's entry. */
    static String resourceType(JsonNode entry) {
        return entry.at("/resource/resourceType").asText();
    }

    /** Where a problem is mended, or empty if that is not in the console. */
    static String page(Problem problem) {
        return switch (problem.kind()) {
            case RECORDS_HELD -> "/held";
            case CONFLICTS_OPEN -> "/quality";
            case BACKLOG_OLD -> "/records?status=pending";
            case RECORDS_REFUSED -> "/records?status=refused"
                    + (problem.subject().startsWith("(") ? "" : "&source=" + inUrl(problem.subject()));
            case FILE_REJECTED -> "/files";
            case SOURCE_SILENT, FILE_LATE -> "/records?source=" + inUrl(problem.subject());
            default -> "";
        };
    }

    static String deliveryState(Overview overview) {
        boolean routePaused = overview.problemsOf(Problem.Kind.ROUTE_PAUSED).stream()
                .anyMatch(problem -> problem.subject().equals("delivery"));
        if (overview.deliveryPaused() || routePaused) {
            return "paused";
        }
        return overview.problemsOf(Problem.Kind.DELIVERY_FAILING).isEmpty() ? "delivering" : "failing";
    }

    /** Roughly, since the records that wait may include some that the search did not find. */
    static long applied(Bulk.Progress progress) {
        return Math.max(0, progress.replay().done() - progress.pending());
    }
}
