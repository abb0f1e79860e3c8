package au.bowerbird.merge.patient;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Person;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Topic;
import au.bowerbird.merge.Draft;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Patient;

/** Compares a record's name and birth date with every one that a patient has had. A missing one differs from none. */
final class DemographicMatch {
    private static final Pattern NOT_A_LETTER = Pattern.compile("[^\\p{L}\\p{N}]");

    private final List<Dossier> dossiers = new ArrayList<>();

    DemographicMatch(Dossier dossier) {
        dossiers.add(dossier);
    }

    DemographicMatch(Draft draft, Patient patient) {
        MergedPatients family = new MergedPatients(draft);
        family.portrait(family.survivorOf(patient)).lineage().dossiers().forEach(dossiers::add);
    }

    boolean isStranger(Person person) {
        return birthDateDiffers(person) && nameDiffers(person);
    }

    boolean isLike(Person person) {
        return hasBirthDate(person) || (had(Topic.NAMES).findAny().isPresent() && !nameDiffers(person));
    }

    boolean birthDateDiffers(Person person) {
        DateType sent = person.birthDate().value();
        return sent != null && had(Topic.BIRTH_DATE).findAny().isPresent() && !hasBirthDate(person);
    }

    boolean hasBirthDate(Person person) {
        DateType sent = person.birthDate().value();
        return sent != null
                && had(Topic.BIRTH_DATE)
                        .map(Element::primitiveValue)
                        .anyMatch(born -> born.startsWith(sent.getValueAsString())
                                || sent.getValueAsString().startsWith(born));
    }

    boolean nameDiffers(Person person) {
        List<HumanName> sent = person.names().stream()
                .flatMap(entries -> entries.values().stream())
                .toList();
        return !sent.isEmpty()
                && had(Topic.NAMES).findAny().isPresent()
                && had(Topic.NAMES).noneMatch(name -> sent.stream().anyMatch(other -> agree((HumanName) name, other)));
    }

    private Stream<Element> had(Topic topic) {
        return dossiers.stream().flatMap(dossier -> dossier.everGiven(topic)).map(Item::copy);
    }

    /** Compares the family names and the first given names. One pair must be equal, and the other must not differ. */
    private static boolean agree(HumanName one, HumanName other) {
        List<String> mine = parts(one);
        List<String> theirs = parts(other);
        return String.join("", mine).equals(String.join("", theirs))
                || (IntStream.range(0, 2)
                                .anyMatch(i ->
                                        !mine.get(i).isEmpty() && mine.get(i).equals(theirs.get(i)))
                        && IntStream.range(0, 2)
                                .allMatch(i -> mine.get(i).isEmpty()
                                        || theirs.get(i).isEmpty()
                                        || mine.get(i).equals(theirs.get(i))));
    }

    /** Gives the first given name and the family name without case, accents or punctuation, which systems differ on. */
    private static List<String> parts(HumanName name) {
        return Stream.of(
                        name.getGivenAsSingleString().replaceFirst(" .*", ""), requireNonNullElse(name.getFamily(), ""))
                .map(part -> NOT_A_LETTER
                        .matcher(Normalizer.normalize(part, Normalizer.Form.NFD))
                        .replaceAll("")
                        .toLowerCase(Locale.ROOT))
                .toList();
    }
}
