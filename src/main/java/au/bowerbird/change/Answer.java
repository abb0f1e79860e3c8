package au.bowerbird.change;

import static java.util.Objects.requireNonNullElse;

import java.util.Objects;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;

/** A value of a sex or gender fact. */
public record Answer(CodeableConcept concept) {
    public enum Kind {
        /** In a term from a code system or in the person's own words. */
        KNOWN,
        DECLINED,
        /** Unknown or not asked. */
        MISSING
    }

    public Kind kind() {
        for (Coding coding : concept.getCoding()) {
            if (Uris.ABSENT_REASON.equals(coding.getSystem())) {
                return "asked-declined".equals(coding.getCode()) ? Kind.DECLINED : Kind.MISSING;
            }
        }
        return Kind.KNOWN;
    }

    public boolean isKnown() {
        return kind() == Kind.KNOWN;
    }

    public boolean sameAs(Answer other) {
        if (concept.hasCoding() && other.concept.hasCoding()) {
            return concept.getCoding().stream().anyMatch(mine -> other.concept.getCoding().stream()
                    .anyMatch(theirs -> Objects.equals(mine.getSystem(), theirs.getSystem())
                            && Objects.equals(mine.getCode(), theirs.getCode())));
        }
        return label().equalsIgnoreCase(other.label());
    }

    /** The value as a person would read it. */
    public String label() {
        if (!concept.hasCoding()) {
            return requireNonNullElse(concept.getText(), "");
        }
        Coding first = concept.getCodingFirstRep();
        return first.hasDisplay() ? first.getDisplay() : requireNonNullElse(first.getCode(), "");
    }
}
