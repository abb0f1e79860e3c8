package au.bowerbird.change;

import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/**
 * The visits with a prior visit or account number come to this patient, or take a new number, or both.
 *
 * @param from the patient who has them, if that is another
 */
@Internal
public record VisitMove(
        @Nullable Identity from, Numbered prior, Numbered next, @Nullable Identifier identifier, String field) {}
