package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;

/**
 * PID-8 or a plain sex column.
 *
 * @param parts the parts of the recordedSexOrGender entry that keeps the sender's own code
 */
public record AdministrativeSex(AdministrativeGender gender, List<Extension> parts) {}
