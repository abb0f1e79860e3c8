package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import com.google.common.primitives.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/**
 * A report's presented forms. The first that came as text changes line by line, as a text result does. The others are
 * documents: those of the newest whole version stay, with the addenda since.
 */
final class Renderings {
    private static final String TEXT = "text";
    /** On the card: OBR-22 of the newest version that gave, or dropped, all the forms. */
    private static final String RENDERED = "rendered";

    private final DiagnosticReport report;
    private final Card card;
    private final List<Attachment> forms;
    private @Nullable Attachment textForm;
    private ResultMatch.Held text;

    /** Make it before anything is laid over the report. */
    Renderings(DiagnosticReport report, Card card) {
        this.report = report;
        this.card = card;
        this.forms = new ArrayList<>(report.getPresentedForm());
        this.textForm = textOf(forms).orElse(null);
        if (card.renderings().isEmpty() && !forms.isEmpty()) {
            card.state().put(RENDERED, card.state(Reports.ISSUED)); // an earlier release noted nothing
        }
        Observation value = new Observation();
        if (textForm != null) {
            value.setValue(new StringType(new String(textForm.getData(), UTF_8)))
                    .setStatus(
                            Reports.UNFINISHED.contains(report.getStatus())
                                    ? ObservationStatus.PRELIMINARY
                                    : ObservationStatus.FINAL);
        }
        this.text = new ResultMatch.Held(TEXT, value, textForm == null ? Card.Result.NONE : noteOn(TEXT));
    }

    /** Though its OBX-11 is not B. */
    boolean takesAsAnAddendum(Care.Order order) {
        return revisionBy(order).filter(Revision::isUnmarkedAddendum).isPresent();
    }

    /** Whether each form that was sent is a stored one, or the first lines of one. */
    boolean includes(Care.Order order) {
        return sentBy(order).stream().allMatch(sent -> forms.stream().anyMatch(form -> startsWith(form, sent)));
    }

    /**
     * Lays the newest version over the stored forms.
     *
     * @param outdates the stored forms would still tell of old values
     */
    void replace(Care.Order order, boolean appends, boolean outdates) {
        Revision revision = revisionBy(order).orElse(null);
        boolean keepsText = revision != null
                && textForm != null
                && order.facts().cutFrom() == null
                && text.observation().getStatus() == ObservationStatus.FINAL
                && revision.isStale(false, false);
        if (revision != null && !keepsText) {
            text = new ResultMatch.Held(TEXT, text.observation(), revision.replace());
        }
        lay(order, !appends && !keepsText && (outdates || !sentBy(order).isEmpty()));
    }

    /** An older version still gives what no newer one has. */
    void underlie(Care.Order order, boolean appends, boolean outdates) {
        Revision revision = revisionBy(order).orElse(null);
        if (revision != null && (textForm != null || isNews(order))) {
            Optional<Card.Result> note = textForm == null ? Optional.of(revision.replace()) : revision.underlie();
            text = new ResultMatch.Held(TEXT, text.observation(), note.orElse(text.note()));
        }
        if (isNews(order)) {
            lay(order, !appends && (outdates || !sentBy(order).isEmpty()));
        } else {
            save();
        }
    }

    /** Takes in what an older copy of the report has that this one does not outdate. */
    void join(Renderings older) {
        String wholeAt = card.state(RENDERED);
        boolean wasGiven = card.state().containsKey(RENDERED);
        if (textForm != null && older.textForm != null) {
            text = new ResultMatch.Held(TEXT, text.observation(), Text.join(text, older.text));
        }
        int place = 0;
        for (Attachment form : older.forms) {
            boolean isText = form.equals(older.textForm);
            Card.Result note = isText ? older.text.note() : older.noteOn(nameOf(form));
            if ((!wasGiven || Age.of(note.issued(), wholeAt) == Age.NEWER)
                    && !(isText && textForm != null)
                    && forms.stream().noneMatch(form::equalsDeep)) {
                Attachment copy = form.copy();
                forms.add(wasGiven ? forms.size() : place++, copy);
                card.renderings().put(isText ? TEXT : nameOf(form), note);
                if (isText) {
                    textForm = copy;
                    text = older.text;
                }
            }
        }
        save();
    }

    private void lay(Care.Order order, boolean isWhole) {
        String issued = issuedOf(order);
        List<Attachment> sent = sentBy(order);
        Attachment sentText =
                order.facts().rendering() == null ? null : textOf(sent).orElse(null);
        if (isWhole) {
            card.state().put(RENDERED, issued);
            forms.removeIf(form -> !form.equals(textForm) && !isNewer(form, issued));
        }
        if (isWhole && order.facts().rendering() == null && textForm != null) {
            Text since = Text.stored(text).keeping(line -> Age.of(line.issued(), issued) == Age.NEWER);
            text.observation().setValue(since.isEmpty() ? null : new StringType(since.value()));
            text = new ResultMatch.Held(TEXT, text.observation(), text.note().with(since, issued));
        }
        int place = (int) forms.stream()
                .takeWhile(form -> !isWhole && !isNewer(form, issued))
                .count();
        for (Attachment form : sent) {
            if (form.equals(sentText) && textForm != null) {
                if (isWhole) {
                    forms.remove(textForm);
                    forms.add(place++, textForm.setTitle(form.getTitle()));
                }
            } else if (isWhole || forms.stream().noneMatch(form::equalsDeep)) {
                Attachment copy = form.copy();
                forms.add(place++, copy);
                textForm = form.equals(sentText) ? copy : textForm;
                card.renderings().put(form.equals(sentText) ? TEXT : nameOf(form), Card.Result.asOf(issued, Set.of()));
            }
        }

        save();
    }

    private void save() {
        if (textForm != null
                && text.observation().getValue() instanceof StringType value
                && text.observation().getStatus() != ObservationStatus.ENTEREDINERROR) {
            textForm.setData(value.getValue().getBytes(UTF_8));
            card.renderings().put(TEXT, text.note());
        } else {
            forms.remove(textForm);
        }
        report.setPresentedForm(forms);
    }

    private Optional<Revision> revisionBy(Care.Order order) {
        return Optional.ofNullable(order.facts().rendering()).map(sent -> new Revision(order, sent, text));
    }

    private boolean isNewer(Attachment form, String issued) {
        return !form.equals(textForm) && Age.of(noteOn(nameOf(form)).issued(), issued) == Age.NEWER;
    }

    private Card.Result noteOn(String name) {
        return card.renderings().getOrDefault(name, Card.Result.asOf(card.state(RENDERED), Set.of()));
    }

    private boolean isNews(Care.Order order) {
        return !card.state().containsKey(RENDERED) || Age.of(issuedOf(order), card.state(RENDERED)) == Age.NEWER;
    }

    private static boolean startsWith(Attachment form, Attachment start) {
        return form.equalsDeep(start)
                || (form.hasData()
                        && start.hasData()
                        && Bytes.indexOf(form.getData(), Bytes.concat(start.getData(), new byte[] {'\n'})) == 0);
    }

    private static Optional<Attachment> textOf(List<Attachment> forms) {
        return forms.stream()
                .filter(form -> form.hasData() && Care.PLAIN_TEXT.equals(form.getContentType()))
                .findFirst();
    }

    private static String nameOf(Attachment form) {
        return UUID.nameUUIDFromBytes(
                        form.hasData()
                                ? form.getData()
                                : String.valueOf(form.getUrl()).getBytes(UTF_8))
                .toString();
    }

    private static List<Attachment> sentBy(Care.Order order) {
        return ((DiagnosticReport) order.part().resource()).getPresentedForm();
    }

    private static String issuedOf(Care.Order order) {
        return Age.text(order.facts().issued());
    }
}
