package au.bowerbird.validation.fhirpath;

/** Ends an evaluation at a step where the HL7 validator's engine might answer otherwise. */
final class Unsure extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unsure() {
        super(null, null, false, false);
    }
}
