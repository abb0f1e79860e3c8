package au.bowerbird.hl7.mapping;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Listed;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one table of what each kind of message produces. A new resource type that is a list of the patient's needs a row
 * here, a mapping class that gives each item its {@link ItemIdentity}, and a profile in src/main/definitions.
 */
@Internal
public final class Products {
    /** Maps one patient's segments to what they say of one list. */
    interface ListMapping {
        Listed of(MessageContext reading, PatientSegments patient, ClinicalSexMapping clinicalSex);
    }

    private enum Use {
        ALWAYS,
        /** The type is written only if the setting bowerbird.resource-types names it. */
        ON_REQUEST
    }

    /** @param list absent for a type that has rules of its own in {@code care} or {@code merge} */
    private record Product(String type, Use use, String messages, @Nullable ListMapping list) {}

    private static final String ORDERS = "ORM OML OMI OMP RDE";
    private static final String OF_A_PATIENT = "ADT ORU " + ORDERS;
    private static final String STAFF = "PMU MFN";

    private static final List<Product> TABLE = List.of(
            new Product("Patient", Use.ALWAYS, OF_A_PATIENT, null),
            new Product("RelatedPerson", Use.ALWAYS, OF_A_PATIENT, null),
            new Product("Encounter", Use.ALWAYS, OF_A_PATIENT, null),
            new Product("ServiceRequest", Use.ALWAYS, "ORM OML OMI", null),
            new Product("DiagnosticReport", Use.ALWAYS, "ORU", null),
            new Product("Specimen", Use.ALWAYS, "ORU ORM OML OMI", null),
            new Product("Observation", Use.ALWAYS, "ADT ORU", VitalSignMapping::of),
            new Product("AllergyIntolerance", Use.ON_REQUEST, OF_A_PATIENT, AllergyMapping::of),
            new Product("Condition", Use.ON_REQUEST, "ADT", ConditionMapping::of),
            new Product("Procedure", Use.ON_REQUEST, "ADT", ProcedureMapping::of),
            new Product("MedicationRequest", Use.ON_REQUEST, "ORM OMP RDE", null),
            new Product("Practitioner", Use.ON_REQUEST, OF_A_PATIENT + " " + STAFF, null),
            new Product("PractitionerRole", Use.ON_REQUEST, OF_A_PATIENT + " " + STAFF, null),
            new Product("Organization", Use.ON_REQUEST, OF_A_PATIENT + " " + STAFF, null),
            new Product("Location", Use.ON_REQUEST, OF_A_PATIENT, null));

    private static final Map<String, Product> BY_TYPE = Maps.uniqueIndex(TABLE, Product::type);

    private Products() {}

    /** The types that a site opts in to. */
    public static List<String> onRequest() {
        return TABLE.stream()
                .filter(product -> product.use() == Use.ON_REQUEST)
                .map(Product::type)
                .toList();
    }

    static boolean include(String type, MessageContext reading) {
        return isMade(requireNonNull(BY_TYPE.get(type), type), reading);
    }

    static List<Listed> lists(MessageContext reading, PatientSegments patient, ClinicalSexMapping clinicalSex) {
        return TABLE.stream()
                .filter(product -> isMade(product, reading))
                .flatMap(product -> Stream.ofNullable(product.list()))
                .map(list -> list.of(reading, patient, clinicalSex))
                .filter(listed -> !listed.isSilent())
                .toList();
    }

    private static boolean isMade(Product product, MessageContext reading) {
        return reading.source().resourceTypes().contains(product.type())
                && product.messages().contains(reading.code());
    }
}
