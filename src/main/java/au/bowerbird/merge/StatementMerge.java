package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Origin.Standing;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Statement.Action;
import au.bowerbird.change.Statement.Channel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Type;

/**
 * The facts that may have several entries: gender identity, pronouns, recorded sex or gender, and sex for clinical
 * use. A source changes its own entries, and leaves other sources' alone, except that a person has one current answer
 * about their identity or pronouns: the latest.
 *
 * @param results finds the Observation that a piece of evidence became
 */
record StatementMerge(Draft draft, DomainResource resource, Function<Care.Result, Optional<Reference>> results) {
    void apply(Fact fact, List<Statement> statements) {
        List<Statement> said = statements.stream()
                .filter(statement -> statement.fact() == fact)
                .toList();
        if (said.isEmpty()) {
            return;
        }
        Supplier supplier = draft.supplier();
        List<Entry> stored = Entry.all(resource, fact);
        List<Entry> own = new ArrayList<>(
                stored.stream().filter(entry -> entry.isOwnedBy(supplier)).toList());
        List<Entry> others = new ArrayList<>(
                stored.stream().filter(entry -> !entry.isOwnedBy(supplier)).toList());
        List<Entry> ownBefore = List.copyOf(own);

        said.stream()
                .filter(statement -> statement.removes() && !isStaleCopy(statement))
                .forEach(removal -> own.removeIf(entry -> entry.isNamedBy(removal, supplier)));
        List<Statement> accepted = said.stream()
                .filter(statement -> !statement.removes() && isAccepted(statement, said, own, others))
                .toList();
        accepted.stream()
                .filter(statement -> statement.action() == Action.SET)
                .forEach(set -> own.removeIf(entry -> isReplaced(entry, set)));
        supersede(accepted, others);
        accepted.forEach(statement -> add(statement, own, others));

        Stamp.number(extensions(own));
        if (others.size() + ownBefore.size() != stored.size()
                || !Base.compareDeep(extensions(own), extensions(ownBefore), true)) {
            // A current answer goes first, where a reader that takes only one will find it.
            resource.getExtension().removeAll(extensions(stored));
            resource.getExtension()
                    .addAll(extensions(Stream.concat(own.stream(), others.stream())
                            .sorted(Comparator.comparing(Entry::hasEnded))
                            .toList()));
        }
    }

    private boolean isAccepted(Statement statement, List<Statement> said, List<Entry> own, List<Entry> others) {
        Supplier supplier = draft.supplier();
        Answer answer = requireNonNull(statement.answer());
        List<Entry> answered = Stream.concat(own.stream(), others.stream())
                .filter(entry -> entry.answer().kind() != Answer.Kind.MISSING)
                .toList();
        if (!isAboutSelf(statement.fact())) {
            return !supplier.is(Standing.EXTRACT)
                    || statement.fact() == Fact.RECORDED
                    || others.isEmpty()
                    || !own.isEmpty();
        }
        List<Statement> alongside = said.stream()
                .filter(other -> other.answer() != null
                        && !other.removes()
                        && other.answer().kind() != Answer.Kind.MISSING)
                .toList();
        if (answer.kind() == Answer.Kind.MISSING) {
            return answered.isEmpty() && alongside.isEmpty() && others.isEmpty();
        }
        if (statement.channel() == Channel.ADMINISTRATIVE) {
            // What the person stated outranks what a clerk chose.
            boolean stated = alongside.stream().anyMatch(other -> other.channel() != Channel.ADMINISTRATIVE)
                    || answered.stream().anyMatch(entry -> !entry.cameBy(Channel.ADMINISTRATIVE));
            if (stated || (supplier.is(Standing.COPY) && !answered.isEmpty())) {
                return false;
            }
        }
        return !supplier.is(Standing.EXTRACT) || own.containsAll(answered);
    }

    private static boolean isReplaced(Entry entry, Statement set) {
        if (set.fact() != Fact.RECORDED) {
            return true;
        }
        // A passport's entry is not replaced by a licence's, except in a snapshot of them all.
        CodeableConcept type = set.details().stream()
                .filter(part -> part.getUrl().equals("type"))
                .map(part -> (CodeableConcept) part.getValue())
                .findFirst()
                .orElseGet(CodeableConcept::new);
        return entry.cameBy(set.channel())
                && (set.channel() == Channel.SEGMENT || Base.compareDeep(entry.type(), type, true));
    }

    private void add(Statement statement, List<Entry> own, List<Entry> others) {
        Entry entry = Entry.of(statement, draft.supplier());
        for (Statement.Evidence evidence : statement.evidence()) {
            Optional<Type> result = Optional.ofNullable(evidence.result()).flatMap(results);
            entry.extension().addExtension("supportingInfo", result.orElseGet(evidence.description()::copy));
        }
        if (isAboutSelf(statement.fact()) && entry.answer().kind() != Answer.Kind.MISSING) {
            Predicate<Entry> givesWay = held -> held.stamp() != null
                    && (held.answer().kind() == Answer.Kind.MISSING || held.cameBy(Channel.ADMINISTRATIVE));
            own.removeIf(givesWay);
            others.removeIf(givesWay.and(held -> !held.saysTheSameAs(entry) || !entry.cameBy(Channel.ADMINISTRATIVE)));
        }
        if (!draft.supplier().is(Standing.EXTRACT)) {
            others.removeIf(held -> held.answer().sameAs(entry.answer())
                    && Stamp.is(held.extension(), stamp -> stamp.standing() == Standing.EXTRACT));
        }
        for (int i = 0; i < own.size(); i++) {
            if (own.get(i).isInstance(requireNonNull(entry.stamp()))) {
                own.set(i, entry);
                return;
            }
        }
        if (!statement.instance().isEmpty()) {
            own.removeIf(held -> held.saysTheSameAs(entry)
                    && Stamp.is(held.extension(), stamp -> stamp.instance().isEmpty()));
        }
        // Another source's entry that gives the same answer stands for both, unless this one adds to it.
        boolean addsNothing = statement.details().isEmpty()
                && isAboutSelf(statement.fact())
                && others.stream()
                        .anyMatch(held -> !held.hasEnded() && held.answer().sameAs(entry.answer()));
        if (!addsNothing && Stream.concat(own.stream(), others.stream()).noneMatch(entry::saysTheSameAs)) {
            own.add(entry);
        }
        own.sort(Comparator.comparing(Entry::hasEnded));
    }

    /** Past answers stay, and so do those of a writer other than Bowerbird. */
    private void supersede(List<Statement> accepted, List<Entry> others) {
        List<Statement> current = accepted.stream()
                .filter(statement -> isAboutSelf(statement.fact())
                        && statement.action() == Action.SET
                        && !Entry.of(statement, draft.supplier()).hasEnded())
                .toList();
        for (Entry other : List.copyOf(others)) {
            if (current.isEmpty()
                    || other.hasEnded()
                    || current.stream()
                            .anyMatch(statement -> other.answer().sameAs(requireNonNull(statement.answer())))) {
                continue;
            }
            if (other.stamp() != null) {
                others.remove(other);
            }
            if (other.answer().isKnown()) {
                draft.findings()
                        .conflict(
                                current.get(0).field(),
                                "the " + current.get(0).fact().id() + " from " + other.source() + " was "
                                        + Findings.quote(other.answer().label())
                                        + (other.stamp() == null ? "; both are kept" : "; this answer replaces it"));
            }
        }
    }

    private boolean isStaleCopy(Statement statement) {
        return statement.channel() == Channel.ADMINISTRATIVE && draft.supplier().is(Standing.COPY);
    }

    private static boolean isAboutSelf(Fact fact) {
        return fact == Fact.GENDER_IDENTITY || fact == Fact.PRONOUNS;
    }

    private static List<Extension> extensions(List<Entry> entries) {
        return entries.stream().map(Entry::extension).toList();
    }
}
