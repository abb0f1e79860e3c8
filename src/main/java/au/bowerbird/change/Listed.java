package au.bowerbird.change;

import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.DomainResource;
import org.jspecify.annotations.Nullable;

/**
 * What a record says of one of a patient's lists, such as the allergies or a visit's diagnoses.
 *
 * @param wholeLists the source's lists that it gives in full
 * @param whenDropped what becomes of an item that one of those lists no longer has
 */
@Internal
public record Listed(
        Class<? extends DomainResource> type,
        Scope scope,
        Set<String> wholeLists,
        State whenDropped,
        List<Item> items) {
    /** Among the whole lists, it stands for all that the source has. */
    public static final String EVERY_LIST = "*";

    public enum Scope {
        PATIENT,
        /** It is the patient's, and refers to the visit in which it was first sent. */
        PATIENT_IN_A_VISIT,
        /** Each visit has a list of its own. */
        VISIT
    }

    /** These names are stored, so do not rename them. */
    public enum State {
        STANDS,
        /** It says that there is nothing to list, so it stands only while no item of its category does. */
        DENIES,
        ENDED,
        WRONG,
        /** It leaves its source's last word on this, and stands if there is none. */
        UNCHANGED
    }

    /**
     * One allergy, diagnosis or the like. The key of its part is only a first choice, since another item may have it.
     *
     * @param list which of its source's lists has it
     * @param defaults values that only fill gaps
     */
    public record Item(
            Care.Part<? extends DomainResource> part,
            ItemIdentity identity,
            String list,
            State state,
            @Nullable DomainResource defaults,
            List<Statement> clinicalSex) {
        public Item(Care.Part<? extends DomainResource> part, ItemIdentity identity, String list, State state) {
            this(part, identity, list, state, null, List.of());
        }
    }

    public boolean isSilent() {
        return items.isEmpty() && wholeLists.isEmpty();
    }
}
