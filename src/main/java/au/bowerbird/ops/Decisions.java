package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Decidable;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Lane;
import au.bowerbird.ledger.Listing;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Decision;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Mappings;
import com.google.common.base.Splitter;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes operators' decisions, and queues each as a record. */
@Internal
@Singleton
public class Decisions {
    /** A decision that has been checked, but not yet made. */
    public record Proposal(Decision decision, String inWords) {}

    private final Journal journal;
    private final Patients patients;
    private final CurrentMappings mappings;
    private final AuditTrail audit;
    private final Clock clock;

    Decisions(Journal journal, Patients patients, CurrentMappings mappings, AuditTrail audit, Clock clock) {
        this.journal = journal;
        this.patients = patients;
        this.mappings = mappings;
        this.audit = audit;
        this.clock = clock;
    }

    /** Lists the values that can be chosen. It leaves out {@link Decision#NONE}, and the date of a death. */
    public List<String> values(String fact) {
        return fact(fact) == Decidable.DEATH
                ? List.of(Decision.ALIVE, Decision.DIED)
                : table(fact).valueNames();
    }

    /** Takes the parameters fact, value or text, and reason. */
    public Proposal propose(String patient, Map<String, List<String>> parameters) {
        var query = new Query(parameters, "fact", "value", "text", "reason");
        var listing = patients.survivor(patient);
        var fact = fact(query.required("fact"));
        var key = listing.keys().stream()
                .findFirst()
                .orElseThrow(() -> RequestFailure.conflict("This patient has no record number or IHI to be found by."));
        return propose(key, listing.born(), fact, query.text("value"), query.text("text"), query.text("reason"));
    }

    public DataQuality.Decided decide(String patient, Map<String, List<String>> parameters) {
        var proposal = propose(patient, parameters);
        var decision = proposal.decision();
        var listing = patients.survivor(patient);

        return noted(journal.conflicts().decide(listing.keys(), decision.fact(), asArrival(decision)), proposal);
    }

    public DataQuality.Decided decideConflict(long id, @Nullable String value, @Nullable String reason) {
        Supplier<RequestFailure> missing =
                () -> RequestFailure.missing("There is no open conflict " + id + ". It may have been decided.");
        var open = journal.conflicts().find(id).orElseThrow(missing);
        var proposal = propose(
                open.patient(),
                patients.holding(open.patient()).map(Listing::born).orElse(""),
                fact(open.fact()),
                value,
                null,
                reason);
        return noted(
                journal.conflicts()
                        .decide(id, unused -> asArrival(proposal.decision()))
                        .orElseThrow(missing),
                proposal);
    }

    private Proposal propose(
            Key key,
            String born,
            Decidable fact,
            @Nullable String value,
            @Nullable String text,
            @Nullable String reason) {
        boolean takesText = fact == Decidable.GENDER_IDENTITY || fact == Decidable.PRONOUNS;
        if (text != null && (value != null || !takesText || !text.matches("\\P{Cc}{1,200}"))) {
            throw RequestFailure.bad(
                    "text is for a gender identity or pronouns in the person's own words, on one short line, in place of a value.");
        }
        var chosen = text != null ? text : checked(fact, requireNonNullElse(value, ""), born);
        var decision = new Decision(
                key.system(), key.value(), chosen, fact.id(), text != null, audit.user(), Corrections.reasonOf(reason));
        return new Proposal(
                decision,
                decision.withdraws()
                        ? "the decision on " + fact.inWords() + " is withdrawn"
                        : fact.inWords() + (fact == Decidable.PRONOUNS ? " are " : " is ") + chosen);
    }

    /** Gives it as the mapping files name it. */
    private String checked(Decidable fact, String value, String born) {
        if (value.equalsIgnoreCase(Decision.NONE)) {
            return Decision.NONE;
        } else if (fact == Decidable.DEATH) {
            return checkedDeath(value.toLowerCase(Locale.ROOT), born);
        }
        var table = table(fact.id());
        var names = fact == Decidable.SEX_AT_BIRTH || table.find(value) != null
                ? List.of(value)
                : Splitter.on(',').splitToList(value);
        return names.stream()
                .map(name -> Optional.ofNullable(name.isBlank() ? null : table.find(name))
                        .filter(term -> !term.isAsSent())
                        .orElseThrow(() -> badValue(fact, ""))
                        .name())
                .distinct()
                .collect(Collectors.joining(","));
    }

    private String checkedDeath(String value, String born) {
        if (values(Decidable.DEATH.id()).contains(value)) {
            return value;
        }
        try {
            var date = LocalDate.parse(value);
            if (date.getYear() < 1800
                    || date.isAfter(LocalDate.ofInstant(
                            clock.instant(),
                            mappings.get().named(Mappings.DEFAULT).zone()))
                    || value.compareTo(born) < 0) {
                throw RequestFailure.bad("A date of death must be from the patient's birth up to today.");
            }
            return value;
        } catch (DateTimeParseException e) {
            throw badValue(Decidable.DEATH, ", a date such as 2026-03-02");
        }
    }

    private RequestFailure badValue(Decidable fact, String others) {
        return RequestFailure.bad("value must be one of " + String.join(", ", values(fact.id())) + others
                + ", or none to withdraw a decision.");
    }

    private DataQuality.Decided noted(long record, Proposal proposal) {
        var reason = proposal.decision().reason();
        audit.note(Action.DECIDED, List.of(record), proposal.inWords() + (reason.isEmpty() ? "" : ": " + reason));
        return new DataQuality.Decided(record);
    }

    private static Arrival asArrival(Decision decision) {
        return Arrival.accepted(
                decision.asRecord(),
                new Heading(Lane.LIVE, "decided by " + decision.by(), "Decision", ""),
                List.of(new Key(decision.system(), decision.number())),
                Fingerprint.of(UUID.randomUUID().toString().getBytes(UTF_8))); // no decision is a resend
    }

    private CodeTable table(String fact) {
        return mappings.get().named(Mappings.DEFAULT).table(fact(fact).id());
    }

    private static Decidable fact(String name) {
        return Decidable.named(name)
                .orElseThrow(() -> RequestFailure.bad(
                        "fact must be one of " + String.join(", ", Words.all(Decidable.class)) + "."));
    }
}
