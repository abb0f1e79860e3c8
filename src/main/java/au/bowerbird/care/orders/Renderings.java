package au.bowerbird.care.orders;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.orders.Revision.Reach;
import au.bowerbird.change.Care;
import com.google.common.collect.Comparators;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.jspecify.annotations.Nullable;

/**
 * A report's presented forms. The first that came as text changes line by line, as a text result does. The others are
 * documents: those of the newest whole version stay, with the addenda since.
 */
final class Renderings {
    private static final String TEXT = "text";
    /** Under this name, the card has OBR-22 of the newest version that gave or dropped all the forms. */
    private static final String RENDERED = "rendered";

    /** The card has this mark if that version was not preliminary. */
    private static final String FINISHED = "rendered finished";
    /** The card marks each document that a preliminary version gave, under this prefix and the document's name. */
    private static final String PRELIMINARY = "preliminary ";

    private final DiagnosticReport report;
    private final Card card;
    private final List<Attachment> forms;
    private final RenderedText text;
    private @Nullable Attachment textForm;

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
        this.text = new RenderedText(
                textOf(forms).map(form -> new String(form.getData(), UTF_8)),
                report.hasStatus() && Reports.UNFINISHED.contains(report.getStatus()),
                textForm == null ? card.renderings().getOrDefault(TEXT, Card.Result.NONE) : noteOn(TEXT));
    }

    /** Though its OBX-11 is not B. */
    boolean takesAsAnAddendum(Care.Order order) {
        return text.revisionBy(order).filter(Revision::isUnmarkedAddendum).isPresent();
    }

    /** Whether each form that was sent is a stored one, or some lines of one. */
    boolean includes(Care.Order order) {
        return sentBy(order).stream().allMatch(sent -> forms.stream().anyMatch(form -> contains(form, sent)));
    }

    boolean haveOnlyPartOfAText() {
        return textForm != null && text.note().map(Card.Result::valued).isEmpty();
    }

    boolean areReissuedBy(Care.Order order) {
        return text.revisionBy(order).filter(Revision::reissues).isPresent();
    }

    /** Drops the text that a cancellation gave, so that no line of it stays in the reissue. */
    void dropNotice(Care.Order reissue) {
        if (text.value().isPresent()) {
            text.drop(issuedOf(reissue));
        }
    }

    /** Drops what preliminary versions gave. Returns false if the rest may be preliminary too. */
    boolean dropPreliminaries() {
        forms.removeIf(form -> card.state().remove(PRELIMINARY + nameOf(form)) != null);
        boolean wasAddedTo = text.dropPreliminaries();
        save();
        return wasAddedTo || card.state().containsKey(FINISHED);
    }

    /**
     * Lays the newest version over the stored forms.
     *
     * @param outdates the stored forms would still tell of old values
     */
    void replace(Care.Order order, Reach ofResults, boolean outdates) {
        Revision revision = text.revisionBy(order).orElse(null);
        boolean keepsText =
                revision != null && order.facts().cutFrom() == null && text.isFinal() && revision.isStale(false, false);
        Reach reach = keepsText ? Reach.MAY_ONLY_ADD : reachOf(order, ofResults, outdates);
        if (revision != null && !keepsText) {
            text.replace(revision);
        } else if (revision != null) {
            text.underlie(revision);
        } else if (reach != Reach.MAY_ONLY_ADD) {
            text.drop(issuedOf(order));
        }
        lay(order, reach);
        save();
    }

    /** An older version still gives what no newer one has. */
    void underlie(Care.Order order, Reach ofResults, boolean outdates) {
        Revision revision = text.revisionBy(order).orElse(null);
        Reach reach = reachOf(order, ofResults, outdates);
        if (revision != null && text.isOlderThan(issuedOf(order))) {
            text.replace(revision);
        } else if (revision != null) {
            text.underlie(revision);
        } else if (reach != Reach.MAY_ONLY_ADD) {
            text.dropBefore(issuedOf(order));
        }
        if (isNews(issuedOf(order))) {
            lay(order, reach);
        }
        save();
    }

    /** A late preliminary version gives only its text, which a bare status or a correction of some lines has made final. */
    void underliePreliminary(Care.Order order) {
        text.revisionBy(order).ifPresent(text::underlie);
        save();
    }

    /**
     * Joins the forms of another copy of the report. It keeps those of the newer whole version, and what either copy
     * has had since.
     */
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
        text.join(other.text);
        other.card.renderings().forEach(card.renderings()::putIfAbsent);
        if (othersAreNewer) {
            card.state().put(RENDERED, wholeAt);
        }
        forms.clear();
        forms.addAll(joined);
        save();
    }

    /** A late version may show that a newer one, which seemed to be an addendum, restated its text. */
    private void dropRestated() {
        Stream.concat(text.note().stream(), card.results().values().stream())
                .map(note -> TextHistory.read(note.versions()).restatedAt())
                .filter(issued -> issued != null && !issued.isEmpty() && isNews(issued))
                .forEach(issued -> {
                    card.state().put(RENDERED, issued);
                    forms.removeIf(form -> !form.equals(textForm)
                            && Age.of(noteOn(nameOf(form)).issued(), issued) == Age.OLDER);
                    if (!text.hasVersionOf(issued)) {
                        text.dropBefore(issued);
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
        boolean isPreliminary = order.facts().cutFrom() == null
                && Reports.UNFINISHED.contains(((DiagnosticReport) order.part().resource()).getStatus());
        if (isWhole) {
            card.state().compute(FINISHED, (name, before) -> isPreliminary ? null : "");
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
                card.state()
                        .compute(
                                PRELIMINARY + nameOf(form),
                                (name, before) -> isPreliminary && !form.equals(sentText) ? "" : null);
                card.renderings().put(form.equals(sentText) ? TEXT : nameOf(form), Card.Result.asOf(issued, Set.of()));
            }
        }
    }

    private void save() {
        dropRestated();
        String value = text.value().orElse(null);
        if (value != null) {
            if (textForm == null) {
                textForm = new Attachment().setContentType(Care.PLAIN_TEXT);
                forms.add(0, textForm);
            }
            textForm.setData(value.getBytes(UTF_8));
        } else {
            forms.remove(textForm);
            textForm = null;
        }
        card.renderings().compute(TEXT, (name, before) -> text.note().orElse(null));
        report.setPresentedForm(forms);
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

    private Reach reachOf(Care.Order order, Reach ofResults, boolean outdates) {
        return outdates || !sentBy(order).isEmpty()
                ? Comparators.min(
                        ofResults, text.revisionBy(order).map(Revision::reach).orElse(Reach.WHOLE))
                : Reach.MAY_ONLY_ADD;
    }

    private static boolean contains(Attachment form, Attachment part) {
        return form.equalsDeep(part)
                || (isText(form) && part.hasData() && linesOf(form).contains(linesOf(part)));
    }

    private static String linesOf(Attachment form) {
        return "\n" + new String(form.getData(), UTF_8) + "\n";
    }

    private static Optional<Attachment> textOf(List<Attachment> forms) {
        return forms.stream().filter(Renderings::isText).findFirst();
    }

    static boolean isText(Attachment form) {
        return form.hasData() && Care.PLAIN_TEXT.equals(form.getContentType());
    }

    static String nameOf(Attachment form) {
        return UUID.nameUUIDFromBytes(
                        form.hasData()
                                ? form.getData()
                                : String.valueOf(form.getUrl()).getBytes(UTF_8))
                .toString();
    }

    static List<Attachment> sentBy(Care.Order order) {
        return ((DiagnosticReport) order.part().resource()).getPresentedForm();
    }

    private static String issuedOf(Care.Order order) {
        return Age.text(order.facts().issued());
    }
}
