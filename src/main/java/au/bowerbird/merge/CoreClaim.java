package au.bowerbird.merge;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.validation.Violation;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CanonicalType;
import org.hl7.fhir.r4.model.Meta;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** Saves a patient as AU Core's, unless what another writer put there keeps them from meeting it. */
record CoreClaim(Draft draft, Patient patient, String field) {
    private static final String PROFILE = Uris.AU_CORE + "au-core-patient";

    /** @throws Refusal when what we added is itself invalid */
    void save() {
        Resource stored = draft.layer().current(patient);
        List<Violation> lacking = stored == null || claims(stored) ? List.of() : unmetBy(patient);
        if (!lacking.isEmpty()) {
            saveMendingCodes();
            if (!Draft.same(patient, stored)) {
                warn(lacking);
            }
            return;
        }
        Elements.claim(patient, PROFILE);
        try {
            saveMendingCodes();
        } catch (Refusal invalid) {
            // Our addition may be sound, and break the profile only beside theirs, as an IHI does beside a foreign NI.
            List<Violation> unmet = unmetBy(patient);
            if (stored == null || unmetBy((Patient) stored).isEmpty()) {
                throw invalid;
            }
            patient.getMeta().getProfile().removeIf(CoreClaim::isCore);
            saveMendingCodes();
            warn(unmet);
        }
    }

    private void saveMendingCodes() {
        try {
            draft.save(patient, MergedPatients.businessKey(patient), field);
        } catch (Refusal invalid) {
            if (!new StrayCodes(draft).keepAsText(patient, field)) {
                throw invalid;
            }
            draft.save(patient, MergedPatients.businessKey(patient), field);
        }
    }

    /**
     * Gives every way in which this version falls short of AU Core, whoever is to blame. Another writer's own profiles
     * and extensions do not count.
     */
    private List<Violation> unmetBy(Patient version) {
        Patient plain = version.copy();
        plain.setText(null).setMeta(new Meta().addProfile(PROFILE));
        return draft.checker().check(plain, null).stream()
                .filter(violation -> !violation.isAnUnknownExtension())
                .toList();
    }

    private void warn(List<Violation> unmet) {
        draft.findings()
                .irregular(
                        field,
                        Layer.referenceTo(patient)
                                + " does not meet AU Core, because of what another writer put there, so it is delivered without that claim"
                                + unmet.stream()
                                        .findFirst()
                                        .map(first -> ": " + first.location() + ": "
                                                + StringUtils.normalizeSpace(first.message()))
                                        .orElse(""));
    }

    private static boolean claims(Resource resource) {
        return resource.getMeta().getProfile().stream().anyMatch(CoreClaim::isCore);
    }

    private static boolean isCore(CanonicalType claim) {
        return PROFILE.equals(StringUtils.substringBefore(claim.getValue(), "|"));
    }
}
