package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.DateType;

/**
 * Who a record says that one of its patients is. Even a record that was refused may say that.
 *
 * @param born as FHIR writes it, or empty
 */
@Internal
public record Sighting(Identity identity, List<String> names, String born) {
    public static Sighting of(Identity identity, Person person) {
        DateType born = person.birthDate().value();
        return new Sighting(
                identity,
                person.names().stream()
                        .flatMap(names -> names.values().stream())
                        .map(Elements::spelling)
                        .toList(),
                born == null ? "" : born.getValueAsString());
    }
}
