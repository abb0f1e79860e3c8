package au.bowerbird.merge.patient;

import static java.util.Objects.requireNonNull;

import au.bowerbird.care.Duplicates;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Saying;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.chart.Chart;
import au.bowerbird.merge.chart.Filing;
import au.bowerbird.merge.chart.UnmergedCopies;
import au.bowerbird.portrait.FactElements;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.hl7.fhir.r4.model.Patient.PatientLinkComponent;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.StringType;

/** Joins patients and parts them: a merge, the A37 that undoes one, and A24's link between two who stay apart. */
@Internal
public record PatientLinks(Draft draft) {
    /** Notes an event in a dossier, and says whether it is to be carried out. */
    boolean admits(Dossier dossier, String event, Key other, String field) {
        Saying saying = new Saying(
                Saying.Verb.SET,
                "event",
                BusinessKeys.uuid(other.toString()),
                Item.of(new StringType(event)),
                null,
                null,
                field);
        boolean admitted = dossier.admits(draft.word(List.of(saying)));
        if (!admitted) {
            draft.findings()
                    .conflict(
                            field,
                            "another message has since undone this merge, link or change of number, so it is not made again");
        }
        return admitted;
    }

    /** Saves the loser. The caller saves the survivor. */
    void merge(Patient loser, Patient survivor, String field) {
        MergedPatients family = new MergedPatients(draft);
        loser.setActive(false).addLink().setType(LinkType.REPLACEDBY).setOther(referenceTo(survivor));
        // A merge that was written in parts may have stopped after this link.
        if (survivor.getLink().stream().noneMatch(to(loser, LinkType.REPLACES))) {
            survivor.addLink().setType(LinkType.REPLACES).setOther(referenceTo(loser));
        }
        save(loser, field);
        for (Patient member : family.members(loser)) {
            new Filing(draft).move(member, family.survivorOf(survivor), home -> true, field);
        }
        duplicatesOf(family.survivorOf(survivor)).join();
    }

    /** A37, before its patients take their own facts: parts them if a merge had joined them. */
    public void unmerge(PatientChange first, PatientChange second) {
        FoundPatient one = find(first).orElse(null);
        FoundPatient other = find(second).orElse(null);
        if (one == null || other == null || one.dossier(draft).hasHeard(draft.place())) {
            return;
        }
        // An earlier release noted no merge of an unknown number. Such a number is old, and came after the first.
        Stream.of(one, other)
                .filter(found -> MergedPatients.same(one.patient(), other.patient())
                        && found.isByNumber()
                        && !MergedPatients.holdsAsLive(found.patient(), found.key())
                        && MergedPatients.keysOf(found.patient()).stream()
                                .limit(1)
                                .noneMatch(oldest ->
                                        oldest.value().equals(found.key().value())))
                .limit(1)
                .forEach(found ->
                        draft.dossierOf(found.patient()).retiredNumbers().add(found.key()));
        if (isMergedInto(one, other)) {
            part(one, first, other, second);
        } else if (isMergedInto(other, one)) {
            part(other, second, one, first);
        } else if (MergedPatients.same(one.patient(), other.patient())
                && !one.key().equals(other.key())) {
            throw IdentityGuard.held(
                    second.identity(),
                    "both numbers are those of " + Layer.referenceTo(one.patient())
                            + ", and the ledger knows of no merge to undo");
        }
    }

    /** A24, or A37 on patients that are linked. */
    public void seeAlso(List<Patient> patients, boolean linked) {
        for (Patient saved : patients) {
            Patient patient =
                    (Patient) requireNonNull(draft.layer().current(saved)).copy();
            for (Patient other : patients) {
                if (!MergedPatients.same(patient, other)
                        && admits(
                                draft.dossierOf(patient),
                                linked ? "link" : "unlink",
                                MergedPatients.businessKey(other),
                                "PID-3")) {
                    if (!linked) {
                        patient.getLink().removeIf(to(other, LinkType.SEEALSO));
                    } else if (patient.getLink().stream().noneMatch(to(other, LinkType.SEEALSO))) {
                        patient.addLink().setType(LinkType.SEEALSO).setOther(referenceTo(other));
                    }
                }
            }
            save(patient, "PID");
        }
    }

    private void part(FoundPatient loser, PatientChange ofLoser, FoundPatient survivor, PatientChange ofSurvivor) {
        String field = ofLoser.identity().field();
        if (!admits(loser.dossier(draft), "unlink", MergedPatients.businessKey(survivor.patient()), field)) {
            return;
        }
        MergedPatients family = new MergedPatients(draft);
        String top = Layer.referenceTo(family.survivorOf(loser.patient()));
        boolean hadNoPatient = loser.isRetiredNumber(draft);
        Patient parent = (hadNoPatient
                        ? loser.patient()
                        : family.follow(loser.patient(), LinkType.REPLACEDBY).get(1))
                .copy();
        Patient freed = hadNoPatient
                ? patientFor(loser.key(), parent)
                : loser.patient().copy().setActive(true);
        draft.dossierOf(freed).spokenFor(loser.key(), List.of(draft.supplier().owner())); // the A37 says who they are
        freed.getLink().removeIf(link -> link.getType() == LinkType.REPLACEDBY);
        parent.getLink().removeIf(to(freed, LinkType.REPLACES));
        giveUpSharedIhi(parent, ofSurvivor, freed);
        giveUpSharedIhi(freed, ofLoser, parent);
        save(parent, field);
        family.portrait(freed).paint();
        save(freed, field);
        Set<Key> homes = family.members(freed).stream()
                .flatMap(member -> MergedPatients.keysOf(member).stream())
                .filter(key -> !MergedPatients.holdsAsLive(parent, key))
                .collect(Collectors.toSet());
        draft.follow(new Reference(top), "Patient").map(Patient.class::cast).ifPresent(from -> {
            List<Key> all = Stream.concat(
                            homes.stream().sorted(),
                            family.members(from).stream().flatMap(member -> MergedPatients.keysOf(member).stream()))
                    .toList();
            if (new UnmergedCopies(draft, from).restore(all)) {
                draft.findings()
                        .conflict(
                                field,
                                "some reports, orders, visits or relatives came under both numbers, so each patient has a copy again; check whose they are");
            }
            new Filing(draft).move(from, freed, homes::contains, field);
            duplicatesOf(from).part();
            duplicatesOf(freed).part();
        });
    }

    private Duplicates duplicatesOf(Patient patient) {
        return new Duplicates(new Chart(draft, patient, MergedPatients.keysOf(patient)));
    }

    /** Takes a retired number, and all that was said under it, from its holder. */
    private Patient patientFor(Key number, Patient holder) {
        Patient patient = new Patient().setActive(true);
        patient.setId(BusinessKeys.uuid("Patient\n" + number));
        holder.getIdentifier().stream()
                .filter(id -> Key.of(id).equals(number))
                .forEach(id -> patient.addIdentifier(id.copy().setUse(null)));
        holder.getIdentifier().removeIf(id -> Key.of(id).equals(number));
        draft.dossierOf(patient).takeOver(draft.dossierOf(holder, number));
        draft.dossierOf(holder).retiredNumbers().remove(number);
        return patient;
    }

    /** A merge may have left one IHI on both. It stays with the one whose PID carries it. */
    private static void giveUpSharedIhi(Patient patient, PatientChange change, Patient other) {
        patient.getIdentifier().stream()
                .filter(id -> Uris.IHI.equals(id.getSystem())
                        && MergedPatients.holdsAsLive(other, Key.of(id))
                        && !change.identity().keys().contains(Key.of(id)))
                .forEach(FactElements::retire);
    }

    private Optional<FoundPatient> find(PatientChange change) {
        Identity identity = new Authorities(draft).locate(change.identity(), change.person());
        return new IdentityGuard(draft, change.person()).find(identity, null);
    }

    private boolean isMergedInto(FoundPatient loser, FoundPatient survivor) {
        return !survivor.isRetiredNumber(draft)
                && new MergedPatients(draft)
                        .follow(loser.patient(), LinkType.REPLACEDBY).stream()
                                .skip(loser.isRetiredNumber(draft) ? 0 : 1)
                                .anyMatch(above -> MergedPatients.same(above, survivor.patient()));
    }

    private void save(Patient patient, String field) {
        draft.save(patient, MergedPatients.businessKey(patient), field);
    }

    private static Predicate<PatientLinkComponent> to(Patient other, LinkType type) {
        return link -> link.getType() == type
                && other.getIdPart()
                        .equals(link.getOther().getReferenceElement().getIdPart());
    }

    private static Reference referenceTo(Patient patient) {
        return new Reference(Layer.referenceTo(patient));
    }
}
