package au.bowerbird.merge;

import org.hl7.fhir.r4.model.CanonicalType;
import au.bowerbird.change.Elements;
import java.util.List;
import org.hl7.fhir.r4.model.Meta;
import org.hl7.fhir.r4.model.Patient;
import au.bowerbird.change.Refusal;
import org.hl7.fhir.r4.model.Resource;
import org.apache.commons.lang3.StringUtils;
import au.bowerbird.change.Uris;
import au.bowerbird.validation.Violation;
/** Saves a patient as AU Core's, unless what another writer put there keeps them from meeting it. */
record CoreClaim(Draft draft, Patient patient, String field) {
    private static final String PROFILE = Uris.AU_CORE + "au-core-patient";

    /** @throws Refusal when what we added is itself invalid */
    void save() {
        Resource stored = draft.layer().current(patient);
        if (stored != null && !claims(stored)) {
            saveMendingCodes();
            Patient claiming = patient.copy();
            Elements.claim(claiming, PROFILE);
            List<Violation> unmet = unmetBy(claiming);
            if (unmet.isEmpty()) {
                draft.layer().put(claiming, Family.businessKey(patient));
            } else if (!Draft.same(patient, stored)) {
                warn(unmet);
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
            draft.save(patient, Family.businessKey(patient), field);
        } catch (Refusal invalid) {
            if (!new StrayCodes(draft).keepAsText(patient, field)) {
                throw invalid;
            }
            draft.save(patient, Family.businessKey(patient), field);
        }
    }

    /** With nothing excused. Another writer's own profiles and extensions are not AU Core's concern. */
    private List<Violation> unmetBy(Patient claiming) {
        Patient plain = claiming.copy();
        plain.setText(null).setMeta(new Meta().addProfile(PROFILE));
        return draft.checker().check(plain, null).stream().filter(violation -> !violation.isAnUnknownExtension()).toList();
    }

    private void warn(List<Violation> unmet) {
        draft.findings().irregular(field, Layer.referenceTo(patient) + " does not meet AU Core, because of what another writer put there, so it is delivered without that claim"
                + unmet.stream().findFirst().map(first -> ": " + first.location() + ": " + StringUtils.normalizeSpace(first.message())).orElse(""));
    }

    private static boolean claims(Resource resource) {
        return resource.getMeta().getProfile().stream().anyMatch(CoreClaim::isCore);
    }

    private static boolean isCore(CanonicalType claim) {
        return PROFILE.equals(StringUtils.substringBefore(claim.getValue(), "|"));
    }
}
