package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Entries;
import au.bowerbird.change.Event;
import au.bowerbird.change.Fact;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.portrait.FactElements;
import au.bowerbird.portrait.Labels;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.jspecify.annotations.Nullable;

/** A patient's facts in words, for people to read. */
public enum PatientFact {
    IDENTIFIERS("Identifiers"),
    NAMES("Names"),
    BIRTH_DATE("Birth date"),
    GENDER("Administrative sex"),
    SEX_AT_BIRTH("Sex at birth"),
    RECORDED("Other recorded sex or gender"),
    GENDER_IDENTITY("Gender identity"),
    PRONOUNS("Pronouns"),
    CLINICAL_SEX("Sex for clinical use"),
    ADDRESSES("Addresses"),
    TELECOMS("Phone and email"),
    INDIGENOUS_STATUS("Indigenous status"),
    DECEASED("Deceased"),
    STATUS("Status and links"),
    LANGUAGE("Preferred language");

    private final String label;

    PatientFact(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    /** The fact's values, joined by semicolons; empty when there are none. */
    public String of(Patient patient) {
        Stream<@Nullable String> values =
                switch (this) {
                    case IDENTIFIERS -> patient.getIdentifier().stream()
                            .map(id ->
                                    qualified(id.getValue(), id.getUseElement().getValueAsString()));
                    case NAMES -> patient.getName().stream()
                            .map(name -> qualified(
                                    name.getNameAsSingleString(),
                                    name.getUseElement().getValueAsString()));
                    case BIRTH_DATE -> Stream.of(patient.getBirthDateElement().getValueAsString());
                    case GENDER -> Stream.of(patient.getGenderElement().getValueAsString());
                    case SEX_AT_BIRTH, RECORDED, GENDER_IDENTITY, PRONOUNS, CLINICAL_SEX -> new FactElements(patient)
                            .read(Topic.valueOf(name())).stream()
                                    .map(entry -> new Answer(Traits.concept((Extension) entry, "value")).label());
                    case ADDRESSES -> patient.getAddress().stream().map(Traits::words);
                    case TELECOMS -> patient.getTelecom().stream().map(ContactPoint::getValue);
                    case INDIGENOUS_STATUS -> patient.getExtensionsByUrl(Uris.INDIGENOUS_STATUS).stream()
                            .map(status -> status.getValue() instanceof Coding coding ? coding.getDisplay() : "");
                    case LANGUAGE -> new FactElements(patient)
                            .read(Topic.LANGUAGE).stream()
                                    .map(language -> Labels.of(Topic.LANGUAGE, Item.of(language)));
                    case DECEASED -> Stream.of(
                            patient.hasDeceased() ? patient.getDeceased().primitiveValue() : "");
                    case STATUS -> Stream.concat(
                            Stream.of(patient.hasActive() && !patient.getActive() ? "inactive" : ""),
                            patient.getLink().stream()
                                    .map(link -> link.getTypeElement().getValueAsString() + " "
                                            + link.getOther().getReference()));
                };
        return values.filter(value -> value != null && !value.isEmpty()).collect(Collectors.joining("; "));
    }

    String fieldsIn(PatientChange change) {
        Person person = change.person();
        Stream<String> fields =
                switch (this) {
                    case IDENTIFIERS -> Stream.of(change.identity().field());
                    case NAMES -> person.names().stream().map(Entries::field);
                    case BIRTH_DATE -> Stream.of(person.birthDate().field());
                    case GENDER -> Stream.of(person.administrativeSex().field());
                    case SEX_AT_BIRTH, RECORDED, GENDER_IDENTITY, PRONOUNS, CLINICAL_SEX -> person.statements().stream()
                            .filter(statement -> statement.fact() == Fact.valueOf(name()))
                            .map(Statement::field);
                    case ADDRESSES -> person.addresses().stream().map(Entries::field);
                    case TELECOMS -> person.telecoms().stream().map(Entries::field);
                    case INDIGENOUS_STATUS -> Stream.of(
                            change.demographics().indigenousStatus().field());
                    case LANGUAGE -> Stream.of(change.demographics().language().field());
                    case DECEASED -> Stream.of(change.demographics().deceased().field());
                    case STATUS -> Stream.of(
                            change.event() instanceof Event.Replacing replacing
                                    ? replacing.prior().field()
                                    : "MSH-9");
                };
        return fields.filter(field -> !field.isEmpty()).distinct().collect(Collectors.joining(", "));
    }

    private static String qualified(@Nullable String value, @Nullable String use) {
        return requireNonNullElse(value, "") + (use == null ? "" : " (" + use + ")");
    }
}
