package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.Element;

/**
 * All that one field says of a repeating element. With no values, it clears what the source sent there before.
 *
 * @param slot a short word, stored with each entry, that tells this field's entries from its neighbours'
 */
public record Entries<T extends Element>(String slot, List<T> values, String field) {}
