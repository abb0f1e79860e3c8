package au.bowerbird.merge.directory;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import au.bowerbird.change.Key;
import au.bowerbird.change.Person;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Topic;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.RecordWords;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.Resource;

/** A staff record onto its Practitioner. Names, sex and gender go through the ledger, as a patient's do. */
record Staff(Draft draft) {
    /** The latest record about one member of staff. It is stored as JSON, so do not rename its components. */
    record Latest(long place, long sent) {}

    void update(Practitioner practitioner, DomainResource news, Person person) {
        String reference = Layer.referenceTo(practitioner);
        Practitioner stored = (Practitioner) draft.layer().current(practitioner);
        Care.Part<DomainResource> part = new Care.Part<>("", news, "");
        if (stored == null || isLatestOn(practitioner)) {
            Overlay.update(practitioner, part);
            draft.pages()
                    .put(
                            "latest " + reference,
                            reference,
                            new Latest(draft.place(), requireNonNullElse(draft.sent(), 0L)));
        } else {
            Overlay.fillGaps(practitioner, part, Set.of());
        }
        List<Key> keys = Target.keysOf(practitioner);
        Lineage lineage = Lineage.of(draft.adopting(
                draft.pages().edit(pageOf(practitioner), reference, known -> stored != null && known.isOf(keys)),
                stored));
        keys.forEach(key -> lineage.dossier().spokenFor(key, List.of()));
        lineage.hear(
                draft.place(),
                new RecordWords(draft.supplier().origin())
                        .of(person, result -> Optional.empty())
                        .all(draft::word));
        new Portrait(practitioner, lineage).paint();
    }

    boolean knows(Resource practitioner) {
        return draft.pages()
                .read("latest " + Layer.referenceTo(practitioner), Latest.class)
                .isPresent();
    }

    boolean isLatestOn(Resource practitioner) {
        Long sent = draft.sent();
        return draft.pages()
                .read("latest " + Layer.referenceTo(practitioner), Latest.class)
                .filter(latest -> latest.place() > draft.place() || (sent != null && latest.sent() > sent))
                .isEmpty();
    }

    /**
     * Lists the names on the server, and then every name that a staff record has given, since other feeds may still use
     * an old one.
     */
    List<HumanName> namesOf(Practitioner practitioner) {
        Stream<HumanName> former = draft.pages().read(pageOf(practitioner), Dossier.class).stream()
                .flatMap(dossier -> dossier.everGiven(Topic.NAMES))
                .map(name -> (HumanName) name.copy());
        return Stream.concat(practitioner.getName().stream(), former)
                .filter(name -> name.getFamily() != null || name.hasGiven())
                .toList();
    }

    private static String pageOf(Practitioner practitioner) {
        return "staff " + Layer.referenceTo(practitioner);
    }
}
