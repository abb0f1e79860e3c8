package au.bowerbird.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Decidable;
import au.bowerbird.change.Demographics;
import au.bowerbird.change.Event;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Statement;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Type;

/**
 * An operator's choice of one fact of a patient. It is a record like any other, so it keeps its place in the order. It
 * is stored as JSON, so do not rename its components.
 *
 * @param system with {@code number}, one of the patient's keys
 * @param value a name or code in the fact's table, or several with commas between; for a death, {@link #ALIVE},
 *     {@link #DIED} or a date; or {@link #NONE}
 * @param fact the id of a {@link Decidable}
 * @param ownWords the value is the person's own words, and no code
 */
public record Decision(
        String system, String number, String value, String fact, boolean ownWords, String by, String reason) {
    public static final String SOURCE = Mappings.OPERATOR;

    /** Withdraws the decision, so that the sources' claims count again. */
    @Internal
    public static final String NONE = "none";

    @Internal
    public static final String ALIVE = "alive";

    @Internal
    public static final String DIED = "died";

    private static final String FIELD = "decision";
    private static final ObjectMapper JSON = new ObjectMapper();

    public Decision {
        fact = Decidable.orSexAtBirth(fact);
        by = requireNonNullElse(by, "");
        reason = requireNonNullElse(reason, "");
    }

    /** Makes a decision on sex at birth. */
    public Decision(String system, String number, String value) {
        this(system, number, value, Decidable.SEX_AT_BIRTH.id(), false, "", "");
    }

    public Incoming asRecord() {
        return new Incoming(Format.DECISION, JSON.valueToTree(this).toString().getBytes(UTF_8), SOURCE);
    }

    @Internal
    public boolean withdraws() {
        return !ownWords && value.equalsIgnoreCase(NONE);
    }

    static Decision read(byte[] raw) {
        try {
            return JSON.readValue(raw, Decision.class);
        } catch (IOException e) {
            throw new Refusal(Refusal.Reason.UNREADABLE, FIELD, "the decision cannot be read");
        }
    }

    Changes changes(Source source) {
        Decidable decided = Decidable.named(fact).orElseThrow(() -> bad(fact, "a fact that can be decided"));
        Identity identity = new Identity(
                List.of(new Identity.RecordNumber(
                        new Identifier().setSystem(system).setValue(number), List.of(new Key(system, number)))),
                null,
                List.of(),
                FIELD);
        boolean isDeath = decided == Decidable.DEATH;
        String note = by.isEmpty() || reason.isEmpty() ? by + reason : by + ": " + reason;
        return new Changes(
                new Origin(
                        SOURCE,
                        SOURCE,
                        Origin.Standing.CURRENT,
                        false,
                        null,
                        Set.of("Patient", "Observation"),
                        true,
                        note,
                        null),
                List.of(new PatientChange(
                        identity,
                        Event.Plain.AMEND,
                        Person.stating(isDeath ? List.of() : statements(decided, source)),
                        new Demographics(Change.silent(), isDeath ? death() : Change.silent()),
                        Care.none())));
    }

    private List<Statement> statements(Decidable decided, Source source) {
        Fact stated = Fact.valueOf(decided.name());
        if (withdraws()) {
            return List.of(Statement.removal(stated, Statement.Channel.DECISION, Statement.Action.RETRACT, FIELD));
        }
        return concepts(decided, source.table(stated.id()))
                .map(concept ->
                        Statement.set(stated, Statement.Channel.DECISION, new Answer(concept), List.of(), FIELD))
                .toList();
    }

    private Stream<CodeableConcept> concepts(Decidable decided, CodeTable table) {
        boolean isAboutSelf = decided != Decidable.SEX_AT_BIRTH;
        if (ownWords && isAboutSelf) {
            return Stream.of(new CodeableConcept().setText(value));
        }
        return (isAboutSelf && table.find(value) == null ? Stream.of(value.split(",", -1)) : Stream.of(value))
                .map(name -> {
                    CodeTable.Term term = ownWords ? null : table.find(name.strip());
                    if (term == null || term.isAsSent()) {
                        throw bad(name, "a value of " + decided.inWords());
                    }
                    return term;
                })
                .distinct()
                .map(term -> new CodeableConcept(term.coding()));
    }

    private Change<Type> death() {
        if (withdraws()) {
            return Change.clear(FIELD);
        } else if (value.equalsIgnoreCase(ALIVE) || value.equalsIgnoreCase(DIED)) {
            return Change.set(new BooleanType(value.equalsIgnoreCase(DIED)), FIELD);
        }
        try {
            if (value.matches("[12]\\d{3}-.*")) {
                return Change.set(new DateTimeType(LocalDate.parse(value).toString()), FIELD);
            }
            throw bad(value, "a date of death");
        } catch (DateTimeParseException e) {
            throw bad(value, "a date of death");
        }
    }

    private static Refusal bad(String given, String what) {
        return new Refusal(Refusal.Reason.BAD_VALUE, FIELD, Findings.quote(given) + " is not " + what);
    }
}
