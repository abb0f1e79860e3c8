package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import com.google.common.primitives.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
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
        boolean isWhole = !keepsText && isWhole(order, revision, appends, outdates);

        dropTextIf(isWhole && revision == null, order);
        lay(order, isWhole);
    }

    /** An older version still gives what no newer one has. */
    void underlie(Care.Order order, boolean appends, boolean outdates) {
        Revision revision = revisionBy(order).orElse(null);
        boolean isWhole = isWhole(order, revision, appends, outdates);
        boolean isNews =
                !card.state().containsKey(RENDERED) || Age.of(issuedOf(order), card.state(RENDERED)) == Age.NEWER;
        boolean isNewestText = text.note().equals(Card.Result.NONE)
                ? isNews
                : Age.of(issuedOf(order), text.note().issued()) == Age.NEWER;
        if (revision != null) {
            Optional<Card.Result> note = isNewestText
                    ? Optional.of(revision.replace())
                    : text.note().equals(Card.Result.NONE) ? Optional.empty() : revision.underlie();
            text = new ResultMatch.Held(TEXT, text.observation(), note.orElse(text.note()));
        }
        String valued = text.note().valued();
        dropTextIf(
                isWhole && revision == null && (valued == null || Age.of(issuedOf(order), valued) == Age.NEWER), order);
        if (isNews && (revision == null || !revision.wasRestated())) {
            lay(order, isWhole);
        } else {
            save();
        }
    }

    /** With those of another copy of the report: the forms of the newer whole version, and what either has had since. */
    void join(Renderings other) {
        boolean othersAreNewer = other.card.state().containsKey(RENDERED)
                && (!card.state().containsKey(RENDERED)
                        || Age.of(other.card.state(RENDERED), card.state(RENDERED)) == Age.NEWER);
        Renderings base = othersAreNewer ? other : this;
        Renderings rest = othersAreNewer ? this : other;
        String wholeAt = base.card.state(RENDERED);
        Predicate<Card.Result> isSince =
                note -> !rest.card.state().containsKey(RENDERED) || Age.of(note.issued(), wholeAt) == Age.NEWER;

        List<Attachment> joined = new ArrayList<>(base.forms);
        rest.forms.stream()
                .filter(form -> form.equals(rest.textForm)
                        ? base.textForm == null && isSince.test(rest.text.note())
                        : isSince.test(rest.noteOn(nameOf(form))))
                .filter(form -> joined.stream().noneMatch(form::equalsDeep))
                .forEach(joined::add);
        if (textForm != null && other.textForm != null) {
            text = new ResultMatch.Held(TEXT, text.observation(), Text.join(text, other.text));
        } else if (other.textForm != null) {
            text = other.text;
        }
        textForm = Stream.of(base.textForm, rest.textForm)
                .filter(joined::contains)
                .findFirst()
                .orElse(null);
        other.card.renderings().forEach(card.renderings()::putIfAbsent);
        if (othersAreNewer) {
            card.state().put(RENDERED, wholeAt);
        }
        forms.clear();
        forms.addAll(joined);
        save();
    }

    /** A whole version with no text leaves only the lines that came after it. */
    private void dropTextIf(boolean isWholeWithoutText, Care.Order order) {
        if (isWholeWithoutText && text.note().equals(Card.Result.NONE)) {
            text = new ResultMatch.Held(TEXT, text.observation(), Card.Result.asOf(issuedOf(order), Set.of()));
        } else if (isWholeWithoutText) {
            Text since = Text.stored(text).keeping(line -> Age.of(line.issued(), issuedOf(order)) == Age.NEWER);
            text.observation().setValue(since.isEmpty() ? null : new StringType(since.value()));
            text = new ResultMatch.Held(TEXT, text.observation(), text.note().with(since, issuedOf(order)));
        }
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
                && value.hasValue()
                && text.observation().getStatus() != ObservationStatus.ENTEREDINERROR) {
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

    private static boolean isWhole(Care.Order order, @Nullable Revision revision, boolean appends, boolean outdates) {
        return !appends
                && (revision == null || !revision.mayOnlyAdd())
                && (outdates || !sentBy(order).isEmpty());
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
