package au.bowerbird.merge;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.fhir.Child;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Word;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.portrait.Adoption;
import au.bowerbird.validation.Violation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.BaseDateTimeType;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/**
 * One record's work in progress. Nothing in it counts until the whole record has succeeded.
 *
 * @param sent when the record was sent, in epoch milliseconds, if it says
 * @param dossiers those that it has opened, by name
 */
@Internal
public record Draft(
        Layer layer,
        LedgerPages pages,
        Checker checker,
        Workspace.Options options,
        RecordSource supplier,
        long place,
        @Nullable Long sent,
        Findings findings,
        List<Conflict> conflicts,
        List<LedgerChange.Agreement> agreements,
        Map<String, Dossier> dossiers) {
    private static final int VIOLATIONS_SHOWN = 3;

    /** Saves a resource, or throws {@link Refusal} if it breaks its profile. */
    public void save(Resource resource, Key businessIdentifier, String field) {
        Resource before = layer.current(resource);
        if (same(resource, before)) {
            return;
        }
        List<Violation> violations = checker.check(resource, before);
        if (!violations.isEmpty()) {
            String causes = violations.stream()
                    .limit(VIOLATIONS_SHOWN)
                    .map(violation -> violation.location() + ": " + violation.message())
                    .collect(Collectors.joining("; "));
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    field,
                    "the " + resource.fhirType() + " is not valid: " + causes.replaceAll("\\s+", " "));
        }
        layer.put(resource, businessIdentifier);
    }

    /**
     * Saves a resource, or leaves it out if it is invalid, so that one bad part does not cost the patient the rest of
     * the record.
     */
    public boolean saveOrLeaveOut(Resource resource, Key businessIdentifier, String field) {
        try {
            save(resource, businessIdentifier, field);
            return true;
        } catch (Refusal invalid) {
            findings.leftOut(field, invalid.getMessage());
            return false;
        }
    }

    Draft forPatient(int index) {
        return new Draft(
                layer,
                pages,
                checker,
                options,
                supplier,
                place + index,
                sent,
                findings,
                conflicts,
                agreements,
                dossiers);
    }

    /** Makes a draft on top of this one, whose writes and warnings are thrown away. */
    public Draft scratch() {
        return new Draft(
                new Layer(layer),
                pages.draft(),
                checker,
                options,
                supplier,
                place,
                sent,
                new Findings(),
                new ArrayList<>(),
                new ArrayList<>(),
                new HashMap<>());
    }

    public Word word(List<Saying> sayings) {
        return new Word(
                place,
                sent != null && pages.restoredSince(sent) ? Word.Basis.RESENT : Word.Basis.RECORD,
                supplier.owner(),
                supplier.origin().standing(),
                sent,
                sayings,
                supplier.origin().decision());
    }

    /** The patient's dossier, which has taken in whatever differs on the stored patient. */
    public Dossier dossierOf(Patient patient) {
        String reference = Layer.referenceTo(patient);
        return dossiers.computeIfAbsent(reference, name -> {
            Patient stored = (Patient) layer.current(patient);
            return adopting(
                    stored == null
                            ? pages.start(name, reference)
                            : pages.edit(name, reference, dossier -> dossier.isOf(Target.keysOf(stored))),
                    stored);
        });
    }

    /** The dossier of one of the patient's retired numbers. */
    public Dossier dossierOf(Patient holder, Key number) {
        return dossiers.computeIfAbsent(
                pageOf(number), name -> adopting(pages.edit(name, Layer.referenceTo(holder), dossier -> true), null));
    }

    static String pageOf(Key retiredNumber) {
        return "retired " + BusinessKeys.uuid(retiredNumber.toString());
    }

    public Dossier adopting(Dossier dossier, @Nullable DomainResource stored) {
        if (stored != null) {
            Set<String> sources =
                    new Adoption(dossier, pages.remembers() ? Word.Basis.ADOPTED : Word.Basis.FOUND).from(stored);
            if (stored instanceof Patient patient) {
                MergedPatients.keysOf(patient).forEach(key -> dossier.spokenFor(key, sources));
            }
        }
        dossier.rename(supplier.formerOwner(), supplier.owner());
        return dossier;
    }

    public Optional<Resource> follow(Reference reference, String type) {
        return layer.follow(reference, type);
    }

    /** HAPI's comparison takes 1980-03 for 1980-03-01, and 7.5 for 7.50, so those are also compared as written. */
    static boolean same(Resource resource, @Nullable Resource other) {
        return other != null && resource.equalsDeep(other) && literals(resource).equals(literals(other));
    }

    private static List<String> literals(Resource resource) {
        List<String> found = new ArrayList<>();
        Child.visit(resource, element -> {
            if ((element instanceof BaseDateTimeType || element instanceof DecimalType)
                    && element.hasPrimitiveValue()) {
                found.add(element.primitiveValue());
            }
        });
        return found;
    }
}
