package au.bowerbird.change;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * A patient's identifiers. Only the record numbers and the IHI find the patient.
 *
 * @param others Medicare, DVA and any other numbers; one with no value clears the numbers of its system
 */
public record Identity(
        List<RecordNumber> recordNumbers, @Nullable Identifier ihi, List<Identifier> others, String field) {
    /**
     * A number that an authority gave the patient.
     *
     * @param keys the identifier's own key, then those it had before its system was configured
     * @param universalId its authority's, or empty
     * @param series PI or PT for a number of that type; empty for a medical record number
     */
    public record RecordNumber(Identifier identifier, List<Key> keys, String universalId, String series) {
        public RecordNumber(Identifier identifier, List<Key> keys) {
            this(identifier, keys, "", "");
        }
    }

    public Identity {
        recordNumbers = recordNumbers.stream()
                .sorted(Comparator.comparing(number -> Key.of(number.identifier())))
                .toList();
        others = others.stream().sorted(Comparator.comparing(Key::of)).toList();
    }

    public List<Key> recordNumberKeys() {
        return recordNumbers.stream().flatMap(number -> number.keys().stream()).toList();
    }

    public List<Key> keys() {
        List<Key> keys = new ArrayList<>(recordNumberKeys());
        if (ihi != null) {
            keys.add(Key.of(ihi));
        }
        return keys;
    }
}
