package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.care.Revision.Reach;
import au.bowerbird.change.Care;
import com.google.common.collect.Comparators;
import com.google.common.primitives.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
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
            card.renderings().put(TEXT, noteOn(TEXT));
        }
        Observation value = new Observation();
        if (textForm != null) {
            value.setValue(new StringType(new String(textForm.getData(), UTF_8)))
                    .setStatus(
                            Reports.UNFINISHED.contains(report.getStatus())
                                    ? ObservationStatus.PRELIMINARY
                                    : ObservationStatus.FINAL);
        }
        this.text = new ResultMatch.Held(
                TEXT, value, textForm == null ? card.renderings().getOrDefault(TEXT, Card.Result.NONE) : noteOn(TEXT));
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
    void replace(Care.Order order, Reach ofResults, boolean outdates) {
        Revision revision = revisionBy(order).orElse(null);
        boolean keepsText = revision != null
                && textForm != null
                && order.facts().cutFrom() == null
                && text.observation().getStatus() == ObservationStatus.FINAL
                && revision.isStale(false, false);
        Reach reach = keepsText ? Reach.MAY_ONLY_ADD : reachOf(order, ofResults, outdates);
        if (revision != null && !keepsText) {
            note(revision.replace());
        } else if (revision == null && reach != Reach.MAY_ONLY_ADD) {
            setText(TextHistory.of(text).then(TextVersion.whole(issuedOf(order), Text.NONE)), issuedOf(order));
        }
        lay(order, reach);
        save();
    }

    /** An older version still gives what no newer one has. */
    void underlie(Care.Order order, Reach ofResults, boolean outdates) {
        Revision revision = revisionBy(order).orElse(null);
        Reach reach = reachOf(order, ofResults, outdates);
        if (revision != null && isNewerThanTheText(issuedOf(order))) {
            note(revision.replace());
        } else if (revision != null) {
            revision.underlie().ifPresent(this::note);
        } else if (reach != Reach.MAY_ONLY_ADD) {
            dropTextBefore(issuedOf(order));
        }
        if (isNews(issuedOf(order))) {
            lay(order, reach);
        }
        save();
    }

    /** With those of another copy of the report: the forms of the newer whole version, and what either has had since. */
    void join(Renderings other) {
        boolean othersAreNewer = other.card.state().containsKey(RENDERED) && isNews(other.card.state(RENDERED));
        Renderings base = othersAreNewer ? other : this;
        Renderings rest = othersAreNewer ? this : other;
        String wholeAt = base.card.state(RENDERED);

        List<Attachment> joined = new ArrayList<>(base.forms);
        rest.forms.stream()
                .filter(form -> form.equals(rest.textForm)
                        ? base.textForm == null
                        : !rest.card.state().containsKey(RENDERED) || rest.isNewer(form, wholeAt))
                .filter(form -> joined.stream().noneMatch(form::equalsDeep))
                .forEach(joined::add);
        textForm = base.textForm == null ? rest.textForm : base.textForm;
        if (!other.text.note().equals(Card.Result.NONE)) {
            setText(
                    TextHistory.of(text).join(TextHistory.of(other.text)),
                    other.text.note().issued());
        }
        other.card.renderings().forEach(card.renderings()::putIfAbsent);
        if (othersAreNewer) {
            card.state().put(RENDERED, wholeAt);
        }
        forms.clear();
        forms.addAll(joined);
        save();
    }

    /** A whole version with no text leaves only the lines that came after it. */
    private void dropTextBefore(String issued) {
        setText(TextHistory.of(text).withLate(TextVersion.whole(issued, Text.NONE)), issued);
    }

    private void setText(TextHistory history, String issued) {
        text.observation()
                .setValue(
                        history.text().isEmpty()
                                ? null
                                : new StringType(history.text().value()))
                .setStatus(null);
        note(text.note().with(isNewerThanTheText(issued) ? issued : text.note().issued(), history));
    }

    private void note(Card.Result note) {
        text = new ResultMatch.Held(TEXT, text.observation(), note);
    }

    /** A late version may show that a newer one, which seemed to be an addendum, restated its text. */
    private void dropRestated() {
        Stream.concat(Stream.of(text.note()), card.results().values().stream())
                .map(note -> TextHistory.read(note.versions()).restatedAt())
                .filter(issued -> issued != null && !issued.isEmpty() && isNews(issued))
                .forEach(issued -> {
                    card.state().put(RENDERED, issued);
                    forms.removeIf(form -> !form.equals(textForm)
                            && Age.of(noteOn(nameOf(form)).issued(), issued) == Age.OLDER);
                    if (TextHistory.of(text).versions().stream()
                            .noneMatch(version -> version.issued().equals(issued))) {
                        dropTextBefore(issued);
                    }
                });
    }

    private void lay(Care.Order order, Reach reach) {
        String issued = issuedOf(order);
        List<Attachment> sent = sentBy(order);
        Attachment sentText =
                order.facts().rendering() == null ? null : textOf(sent).orElse(null);
        boolean isWhole = reach != Reach.MAY_ONLY_ADD;
        if (reach == Reach.WHOLE) {
            card.state().put(RENDERED, issued);
        }
        if (isWhole) {
            forms.removeIf(form -> !form.equals(textForm) && !isNewer(form, issued));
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
    }

    private void save() {
        dropRestated();
        if (text.observation().getValue() instanceof StringType value
                && value.hasValue()
                && text.observation().getStatus() != ObservationStatus.ENTEREDINERROR) {
            if (textForm == null) {
                textForm = new Attachment().setContentType(Care.PLAIN_TEXT);
                forms.add(0, textForm);
            }
            textForm.setData(value.getValue().getBytes(UTF_8));
        } else {
            forms.remove(textForm);
        }
        if (!text.note().equals(Card.Result.NONE)) {
            card.renderings().put(TEXT, text.note());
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

    private boolean isNews(String issued) {
        return !card.state().containsKey(RENDERED) || Age.of(issued, card.state(RENDERED)) == Age.NEWER;
    }

    private boolean isNewerThanTheText(String issued) {
        return text.note().equals(Card.Result.NONE)
                || Age.of(issued, text.note().issued()) == Age.NEWER;
    }

    private Reach reachOf(Care.Order order, Reach ofResults, boolean outdates) {
        return outdates || !sentBy(order).isEmpty()
                ? Comparators.min(
                        ofResults, revisionBy(order).map(Revision::reach).orElse(Reach.WHOLE))
                : Reach.MAY_ONLY_ADD;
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
