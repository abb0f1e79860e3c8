package au.bowerbird.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Demographics;
import au.bowerbird.change.Event;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Statement;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Source;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Identifier;

/**
 * An operator's choice of a patient's sex at birth. It is a record like any other, so it keeps its place in the order.
 *
 * @param system with {@code number}, one of the patient's keys
 * @param value a value's name or code in the sex-at-birth table
 */
public record Decision(String system, String number, String value) {
    public static final String SOURCE = "operator";

    private static final String FIELD = "decision";
    private static final ObjectMapper JSON = new ObjectMapper();

    public Incoming asRecord() {
        return new Incoming(Format.DECISION, JSON.valueToTree(this).toString().getBytes(UTF_8), SOURCE);
    }

    static Decision read(byte[] raw) {
        try {
            return JSON.readValue(raw, Decision.class);
        } catch (IOException e) {
            throw new Refusal(Refusal.Reason.UNREADABLE, FIELD, "the decision cannot be read");
        }
    }

    Changes changes(Source source) {
        CodeTable.Term term = source.table(Fact.SEX_AT_BIRTH.id()).find(value);
        if (term == null || term.isAsSent()) {
            throw new Refusal(Refusal.Reason.BAD_VALUE, FIELD, Findings.quote(value) + " is not a sex at birth");
        }
        Key key = new Key(system, number);
        Identity identity = new Identity(
                List.of(new Identity.RecordNumber(
                        new Identifier().setSystem(system).setValue(number), List.of(key))),
                null,
                List.of(),
                FIELD);
        Statement choice = Statement.set(
                Fact.SEX_AT_BIRTH,
                Statement.Channel.DECISION,
                new Answer(new CodeableConcept(term.coding())),
                List.of(),
                FIELD);
        return new Changes(
                new Origin(SOURCE, SOURCE, Origin.Standing.CURRENT, false, null, Set.of("Patient", "Observation")),
                List.of(new PatientChange(
                        identity,
                        Event.Plain.AMEND,
                        Person.stating(List.of(choice)),
                        Demographics.silent(),
                        Care.none())));
    }
}
