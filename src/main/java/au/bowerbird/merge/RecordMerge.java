package au.bowerbird.merge;

import au.bowerbird.care.CareMerge;
import au.bowerbird.change.Care;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Event;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Listing;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Word;
import au.bowerbird.merge.chart.Chart;
import au.bowerbird.merge.chart.UnmergedCopies;
import au.bowerbird.merge.patient.FoundPatient;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.merge.patient.PatientLinks;
import au.bowerbird.merge.patient.PatientMatching;
import au.bowerbird.portrait.FactElements;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.RecordWords;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Patient;

/** The steps of merging one record, in order. */
final class RecordMerge {

    private final Draft record;

    private final Map<String, PatientChange> changed = new LinkedHashMap<>();
    private final Map<String, Patient> touched = new LinkedHashMap<>();
    private final Set<Key> reached = new TreeSet<>();

    RecordMerge(Draft record) {
        this.record = record;
    }

    Applied apply(Changes changes) {
        List<PatientChange> all = changes.patients();
        Event event = all.isEmpty() ? Event.Plain.UPDATE : all.get(0).event();
        for (int i = 1; i < all.size() && event == Event.Plain.UNLINK; i++) {
            new PatientLinks(record).unmerge(all.get(0), all.get(i));
        }
        List<Patient> patients = new ArrayList<>();
        for (int i = 0; i < all.size(); i++) {
            patients.add(apply(record.forPatient(i), all.get(i)));
        }
        if (event == Event.Plain.LINK || event == Event.Plain.UNLINK) {
            new PatientLinks(record).seeAlso(patients, event == Event.Plain.LINK);
        }
        List<Write> writes = record.layer().writes();
        writes.stream()
                .filter(write -> write.resource() instanceof Patient)
                .forEach(write -> touched.put(write.reference(), (Patient) write.resource()));
        Set<String> created = writes.stream()
                .filter(write -> write.before() == null)
                .map(Write::reference)
                .collect(Collectors.toSet());
        touched.forEach((reference, patient) -> list(patient, created.contains(reference)));
        return new Applied(writes, List.copyOf(new LinkedHashSet<>(record.conflicts())), changed, reached);
    }

    private void list(Patient patient, boolean isNew) {
        Listing listing = Listings.of(patient, record.dossierOf(patient).everGiven(Topic.NAMES));
        String page = Listing.pageOf(listing.patient());
        if (isNew || !record.pages().read(page, Listing.class).equals(Optional.of(listing))) {
            record.pages().put(page, listing.patient(), listing);
        }
    }

    /** Gives the patient that the record names. */
    private Patient apply(Draft draft, PatientChange change) {
        MergedPatients family = new MergedPatients(draft);
        PatientMatching succession = new PatientMatching(draft, change);
        FoundPatient addressee = succession.open();
        Patient patient = addressee.patient();
        Patient survivor =
                FactElements.isRetired(patient) ? family.survivorOf(patient).copy() : patient;
        boolean onlyFillsGaps = !MergedPatients.same(patient, survivor) || addressee.isRetiredNumber(draft);
        if (onlyFillsGaps
                && draft.supplier().is(Origin.Standing.CURRENT)
                && !addressee.dossier(draft).hasHeard(draft.place())) {
            draft.findings()
                    .irregular(
                            change.identity().field(),
                            "this patient was merged into " + Layer.referenceTo(survivor)
                                    + ", so the record only fills that patient's gaps");
        }
        List<Key> homes = addressee.isRetiredNumber(draft) ? List.of(addressee.key()) : MergedPatients.keysOf(patient);
        // Results first, since a sex for clinical use may point at one.
        CareMerge care = new CareMerge(new Chart(draft, survivor, homes));
        if ((onlyFillsGaps || family.members(survivor).size() > 1)
                && !change.care().equals(Care.none())) {
            new UnmergedCopies(draft, survivor).apply(change.care(), homes, () -> care.apply(change.care()));
        } else {
            care.apply(change.care());
        }

        Map<Topic, Word> words = new RecordWords(draft.supplier().origin())
                .of(change, care::referenceTo)
                .all(draft::word);
        Portrait portrait = family.portrait(patient);
        Disputes disputes = new Disputes(draft, portrait, words);
        Dossier dossier = addressee.dossier(draft);
        (dossier.equals(portrait.dossier()) ? portrait.lineage() : Lineage.of(dossier)).hear(draft.place(), words);
        MergedPatients.keysOf(patient).forEach(key -> portrait.dossier().spokenFor(key, List.of()));
        succession
                .identity()
                .keys()
                .forEach(key -> dossier.spokenFor(key, List.of(draft.supplier().owner())));
        dossier.spokenFor(addressee.key(), List.of(draft.supplier().owner()));
        if (!onlyFillsGaps && draft.supplier().origin().decision() == null) {
            disputes.report();
        }
        save(draft, portrait, change, words);
        family.follow(patient, Patient.LinkType.REPLACEDBY).stream()
                .skip(1)
                .forEach(heir -> save(draft, family.portrait(heir.copy()), change, words));
        family.members(survivor).forEach(member -> reached.addAll(MergedPatients.keysOf(member)));
        return patient;
    }

    private void save(Draft draft, Portrait portrait, PatientChange change, Map<Topic, Word> words) {
        Patient patient = (Patient) portrait.resource();
        String birthDateBefore = patient.getBirthDateElement().getValueAsString();
        portrait.paint();

        String field = change.identity().field().startsWith("PID")
                ? "PID"
                : change.identity().field();
        new CoreClaim(draft, patient, field).save();
        Word sexAtBirth = words.get(Topic.SEX_AT_BIRTH);
        if (change.event() instanceof Event.Merge merge) {
            Disputes.sexAtBirth(draft, portrait, merge.prior().field());
        } else if (sexAtBirth != null || change.event() == Event.Plain.UNLINK) {
            Disputes.sexAtBirth(
                    draft,
                    portrait,
                    sexAtBirth == null
                            ? change.identity().field()
                            : sexAtBirth.sayings().get(0).field());
        }
        Word death = words.get(Topic.DEATH);
        if (death != null || change.event() instanceof Event.Merge) {
            Disputes.mergedDeath(
                    draft,
                    portrait,
                    death == null ? field : death.sayings().get(0).field());
        }
        Disputes.decisions(draft, portrait);
        if (draft.options().sexAtBirthObservation()) {
            new BirthObservation(draft, portrait, patient).agree(birthDateBefore);
        }
        changed.put(Layer.referenceTo(patient), change);
        touched.put(Layer.referenceTo(patient), patient);
    }
}
