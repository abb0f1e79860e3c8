package au.bowerbird.validation;

import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import java.util.List;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.Resource;

/** The benchmark's baseline: the HL7 validator, set up once, with none of Bowerbird's further checks. */
public final class ReusedValidator {
    private ReusedValidator() {}

    public static Predicate<Resource> create() {
        var validators = new Hl7Validators(DefinitionSupport.lazy(Definitions.builtIn()));
        return resource -> validators.errors(resource, List.of()).isEmpty();
    }
}
