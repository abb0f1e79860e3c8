package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;

/** The facts that a patient and a relative both have. */
public record Person(
        List<Entries<HumanName>> names,
        List<Entries<Address>> addresses,
        List<Entries<ContactPoint>> telecoms,
        Change<DateType> birthDate,
        Change<AdministrativeSex> administrativeSex,
        List<Statement> statements) {

    /** A person of whom a record says only these things. */
    public static Person stating(List<Statement> statements) {
        return new Person(List.of(), List.of(), List.of(), Change.silent(), Change.silent(), statements);
    }
}
