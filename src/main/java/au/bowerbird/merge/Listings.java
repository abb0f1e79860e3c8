package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Listing;
import au.bowerbird.ledger.Traits;
import au.bowerbird.merge.patient.MergedPatients;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;

/** Makes a patient's {@link Listing}, and reads the ledger by it. */
@Internal
public final class Listings {
    private Listings() {}

    /** It also takes every name that the patient's dossier has. */
    public static Listing of(Patient patient, Stream<Item> everGiven) {
        List<Key> keys = MergedPatients.keysOf(patient);
        return new Listing(
                Layer.referenceTo(patient),
                nameToUse(patient),
                requireNonNullElse(patient.getBirthDateElement().getValueAsString(), ""),
                Stream.concat(
                                everGiven.map(name -> name.traits().answer()),
                                patient.getName().stream()
                                        .map(name -> Traits.of(name).answer()))
                        .distinct()
                        .sorted()
                        .toList(),
                patient.getIdentifier().stream()
                        .filter(id -> keys.contains(Key.of(id)) && MergedPatients.answersTo(patient, Key.of(id)))
                        .sorted(Comparator.comparing((Identifier id) -> id.getUse() == IdentifierUse.OLD)
                                .thenComparing(id -> Uris.IHI.equals(id.getSystem())))
                        .map(Listings::number)
                        .distinct()
                        .toList(),
                linked(patient, LinkType.REPLACES).toList(),
                linked(patient, LinkType.REPLACEDBY).findFirst().orElse(null));
    }

    /** Gives the same lineage as {@link MergedPatients} does, but from the ledger alone, without asking the server. */
    public static Lineage lineageOf(String patient, LedgerPages pages) {
        return lineageOf(patient, pages, new HashSet<>(Set.of(patient)));
    }

    private static Lineage lineageOf(String patient, LedgerPages pages, Set<String> seen) {
        Dossier dossier = pages.read(patient, Dossier.class).orElseGet(Dossier::new);
        List<Lineage> merged = new ArrayList<>();
        dossier.retiredNumbers().forEach(number -> pages.read(Draft.pageOf(number), Dossier.class)
                .map(Lineage::of)
                .ifPresent(merged::add));
        for (String loser : pages.read(Listing.pageOf(patient), Listing.class)
                .map(Listing::merged)
                .orElse(List.of())) {
            if (seen.add(loser)) {
                merged.add(lineageOf(loser, pages, seen));
            }
        }
        return new Lineage(dossier, merged);
    }

    /** Never a former name. A name to use that is only a given name takes the family name of the next. */
    private static String nameToUse(Patient patient) {
        List<HumanName> current = patient.getName().stream()
                .filter(name ->
                        !Traits.of(name).isFormer() && !Elements.spelling(name).isEmpty())
                .sorted(Comparator.comparing(name -> name.getUse() != NameUse.USUAL))
                .toList();
        if (current.isEmpty()) {
            return "";
        }
        String family = current.stream()
                .filter(HumanName::hasFamily)
                .map(HumanName::getFamily)
                .findFirst()
                .orElse("");
        return (Elements.spelling(current.get(0))
                        + (current.get(0).hasFamily() || !current.get(0).hasGiven() ? "" : " " + family))
                .strip();
    }

    private static Listing.PatientNumber number(Identifier id) {
        Key key = Key.of(id);
        String authority = key.system().equals(Uris.IHI)
                ? "IHI"
                : id.hasAssigner() && id.getAssigner().hasDisplay()
                        ? id.getAssigner().getDisplay()
                        : key.system();
        return new Listing.PatientNumber(key.system(), key.value(), authority, id.getUse() == IdentifierUse.OLD);
    }

    private static Stream<String> linked(Patient patient, LinkType type) {
        return patient.getLink().stream()
                .filter(link -> link.getType() == type
                        && "Patient"
                                .equals(link.getOther().getReferenceElement().getResourceType()))
                .map(link -> "Patient/" + link.getOther().getReferenceElement().getIdPart());
    }

    /** The name by which stamps and the ledger know a source. */
    public static String ownerOf(String source) {
        return RecordSource.ownerOf(source);
    }
}
