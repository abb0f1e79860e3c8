package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Statement.Channel;
import java.util.Comparator;
import java.util.List;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Patient;
import org.jspecify.annotations.Nullable;

/** Sex at birth is captured once: a higher rank replaces a lower, and at equal rank only its own source corrects it. */
final class SexAtBirthMerge {
    private enum Rank {
        ABSENT_REASON,
        UNMAPPED_TEXT,
        FROM_PID_8,
        STATED,
        DECIDED
    }

    private final Draft draft;
    private final DomainResource person;
    private @Nullable DateTimeType observed;
    private @Nullable Entry statedInThisRecord;

    SexAtBirthMerge(Draft draft, DomainResource person) {
        this.draft = draft;
        this.person = person;
    }

    static @Nullable Entry entryOf(DomainResource person) {
        return Entry.all(person, Fact.SEX_AT_BIRTH).stream()
                .max(Comparator.comparing(SexAtBirthMerge::rankOf))
                .orElse(null);
    }

    /** When the value that stands was observed, if this record says. */
    @Nullable
    DateTimeType observed() {
        return observed;
    }

    void apply(List<Statement> statements) {
        List<Statement> own = statements.stream()
                .filter(statement -> statement.fact() == Fact.SEX_AT_BIRTH)
                .toList();
        own.stream().filter(Statement::removes).forEach(this::retract);
        own.stream().filter(statement -> !statement.removes()).forEach(this::offer);
    }

    /** A merged patient's value, which counts as another source's. */
    void inherit(Entry entry, String field) {
        Entry stored = entryOf(person);
        if (stored == null || rankOf(entry).compareTo(rankOf(stored)) > 0) {
            replace(stored, entry, field, true);
        } else {
            noteConflict(stored, entry, field);
        }
    }

    private void retract(Statement retraction) {
        Entry stored = entryOf(person);
        if (stored == null || !stored.isNamedBy(retraction, draft.supplier())) {
            return;
        }
        if (mayCorrect(stored, retraction)) {
            person.getExtension().remove(stored.extension());
        } else if (retraction.action() == Statement.Action.RETRACT
                && retraction.channel() != Channel.ADMINISTRATIVE
                && retraction.instance().isEmpty()) {
            draft.findings()
                    .conflict(
                            retraction.field(),
                            "the sex at birth came from " + stored.source() + ", and only that source can retract it");
        }
    }

    private void offer(Statement statement) {
        Entry stored = entryOf(person);
        Entry offered = Entry.of(statement, draft.supplier());
        int order = stored == null ? 1 : rankOf(offered).compareTo(rankOf(stored));
        boolean corrects = stored != null && order == 0 && mayCorrect(stored, statement);
        // A message that confirms a table's value takes it over, so that the table can no longer change it.
        boolean takesOver = stored != null
                && order == 0
                && stored.answer().sameAs(offered.answer())
                && draft.supplier().is(Origin.Standing.CURRENT)
                && Stamp.is(stored.extension(), stamp -> stamp.standing() == Origin.Standing.EXTRACT);
        if (stored != null && order <= 0 && !corrects && !takesOver) {
            noteConflict(stored, offered, statement.field());
            return;
        }
        boolean onlyRepeats = stored != null
                && corrects
                && stored.answer().sameAs(offered.answer())
                && (statement.details().isEmpty() || stored.cameBy(Channel.SEGMENT))
                && !stored.cameBy(statement.channel());
        if (!onlyRepeats) {
            replace(stored, offered, statement.field(), !corrects || statedInThisRecord != null);
        }
        observed = statement.observed() != null || !onlyRepeats ? statement.observed() : observed;
        statedInThisRecord = offered;
    }

    private boolean mayCorrect(Entry stored, Statement statement) {
        boolean fromPid8 = statement.channel() == Channel.ADMINISTRATIVE;
        return stored.isOwnedBy(draft.supplier())
                && !(fromPid8 && (draft.supplier().is(Origin.Standing.COPY) || !stored.cameBy(Channel.ADMINISTRATIVE)));
    }

    private void replace(@Nullable Entry stored, Entry entry, String field, boolean mayConflict) {
        if (stored == null) {
            person.addExtension(entry.extension());
            return;
        }
        person.getExtension().set(person.getExtension().indexOf(stored.extension()), entry.extension());
        if (mayConflict && !entry.cameBy(Channel.DECISION)) {
            noteConflict(entry, stored, field);
        }
    }

    private void noteConflict(Entry kept, Entry other, String field) {
        if (!isCoded(kept) || !isCoded(other) || kept.answer().sameAs(other.answer())) {
            return;
        }
        draft.findings().conflict(field, "sex at birth is " + describe(kept) + ", not " + describe(other));
        if (person instanceof Patient patient && !kept.cameBy(Channel.DECISION)) {
            draft.conflicts().add(new Conflict(PatientFinder.businessKey(patient), sideOf(kept), sideOf(other)));
        }
    }

    private static String describe(Entry entry) {
        String how =
                switch (rankOf(entry)) {
                    case DECIDED -> "decided by ";
                    case FROM_PID_8 -> "from the sex field of ";
                    default -> "stated by ";
                };
        return entry.answer().label() + " (" + how + entry.source() + ")";
    }

    private static Conflict.Side sideOf(Entry entry) {
        return new Conflict.Side(
                requireNonNullElse(entry.answer().concept().getCodingFirstRep().getCode(), ""),
                entry.answer().label(),
                entry.source());
    }

    private static boolean isCoded(Entry entry) {
        return entry.answer().isKnown() && entry.answer().concept().hasCoding();
    }

    private static Rank rankOf(Entry entry) {
        if (entry.cameBy(Channel.DECISION)) {
            return Rank.DECIDED;
        }
        if (!entry.answer().isKnown()) {
            return Rank.ABSENT_REASON;
        }
        if (!isCoded(entry) && entry.stamp() != null) {
            return Rank.UNMAPPED_TEXT;
        }
        return entry.cameBy(Channel.ADMINISTRATIVE) ? Rank.FROM_PID_8 : Rank.STATED;
    }
}
