package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.change.Care;
import java.util.Optional;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;

/** A report's plain-text rendering, held as a text result so that the same rules change it. */
final class RenderedText {
    private ResultMatch.Held held;

    RenderedText(Optional<String> stored, boolean isPreliminary, Card.Result note) {
        Observation value = new Observation();
        stored.ifPresent(text -> value.setValue(new StringType(text))
                .setStatus(isPreliminary ? ObservationStatus.PRELIMINARY : ObservationStatus.FINAL));
        this.held = new ResultMatch.Held("", value, note);
    }

    Optional<String> value() {
        return held.text().filter(text -> held.observation().getStatus() != ObservationStatus.ENTEREDINERROR);
    }

    /** The note is empty until some version has spoken of the text. */
    Optional<Card.Result> note() {
        return Optional.of(held.note()).filter(note -> !note.equals(Card.Result.NONE));
    }

    Optional<Revision> revisionBy(Care.Order order) {
        return Optional.ofNullable(order.facts().rendering()).map(sent -> new Revision(order, sent, held));
    }

    boolean isFinal() {
        return held.observation().getStatus() == ObservationStatus.FINAL;
    }

    boolean isOlderThan(String issued) {
        return note().isEmpty() || Age.of(issued, held.note().issued()) == Age.NEWER;
    }

    boolean hasVersionOf(String issued) {
        return TextHistory.of(held).versions().stream()
                .anyMatch(version -> version.issued().equals(issued));
    }

    void replace(Revision revision) {
        held = new ResultMatch.Held("", held.observation(), revision.replace());
    }

    void underlie(Revision revision) {
        held = new ResultMatch.Held("", held.observation(), revision.underlie().orElse(held.note()));
    }

    /** Drops the text, when the newest version is whole and has none. */
    void drop(String issued) {
        set(TextHistory.of(held).then(TextVersion.whole(issued, Text.NONE)), issued);
    }

    /** Drops the lines that a late version replaces, and leaves the lines that came after it. */
    void dropBefore(String issued) {
        set(TextHistory.of(held).withLate(TextVersion.whole(issued, Text.NONE)), issued);
    }

    /** Returns whether it had only been added to, so that nothing preliminary remains. */
    boolean dropPreliminaries() {
        Optional<ResultMatch.Held> finished = TextHistory.of(held).isOnlyPreliminaryParts()
                ? Optional.of(new ResultMatch.Held("", new Observation(), Card.Result.NONE))
                : held.finished();
        held = finished.orElse(held);
        return finished.isPresent();
    }

    void join(RenderedText older) {
        older.note().ifPresent(note -> set(TextHistory.of(held).join(TextHistory.of(older.held)), note.issued()));
    }

    private void set(TextHistory history, String issued) {
        Observation value = new Observation()
                .setValue(
                        history.text().isEmpty()
                                ? null
                                : new StringType(history.text().value()));
        held = new ResultMatch.Held(
                "",
                value,
                held.note().with(isOlderThan(issued) ? issued : held.note().issued(), history));
    }
}
