package au.bowerbird.care.orders;

import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.OrderEvents;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** A request for a test or for a medicine, in the terms that the two share. */
@Internal
public record Request(DomainResource resource) {
    private static final String DOSAGE = "dosageInstruction";

    static Request of(Care.Order order) {
        return new Request(order.part().resource());
    }

    /** An ORC alone, in an ORM, does not say that its order is for a medicine. */
    public static Care.Order asMedicine(Care.Order order) {
        ServiceRequest bare = (ServiceRequest) order.part().resource();
        MedicationRequest request = new MedicationRequest()
                .setIdentifier(bare.getIdentifier())
                .setStatus(OrderEvents.ofMedicine(
                        order.facts().control(), order.facts().status()));
        return new Care.Order(
                new Care.Part<>(order.part().key(), request, "ORC"),
                List.of(),
                false,
                false,
                false,
                List.of(),
                order.clinicalSex(),
                order.facts());
    }

    boolean isForAMedicine() {
        return resource instanceof MedicationRequest;
    }

    /** The test or the medicine. Empty if no message has named it. */
    CodeableConcept item() {
        if (resource instanceof MedicationRequest request) {
            return request.getMedication() instanceof CodeableConcept medicine
                            && !medicine.hasCoding(Uris.ABSENT_REASON, "unknown")
                    ? medicine
                    : new CodeableConcept();
        }
        return ((ServiceRequest) resource).getCode();
    }

    /** Whether both requests are for the same thing at the same time. */
    public boolean isFor(Request other) {
        return TestCodes.same(item(), other.item()) && Base.compareDeep(occurrence(), other.occurrence(), true);
    }

    void setItem(CodeableConcept item) {
        if (!item.isEmpty()) {
            resource.setProperty(isForAMedicine() ? "medication[x]" : "code", item);
        }
    }

    @Nullable
    Type occurrence() {
        return resource instanceof ServiceRequest request ? request.getOccurrence() : null;
    }

    DateTimeType authored() {
        return resource instanceof MedicationRequest request
                ? request.getAuthoredOnElement()
                : ((ServiceRequest) resource).getAuthoredOnElement();
    }

    void setAuthored(DateTimeType time) {
        resource.setProperty("authoredOn", time);
    }

    ServiceRequestStatus status() {
        String code = Stream.of(resource.listChildrenByName("status", false))
                .filter(Base::hasPrimitiveValue)
                .map(Base::primitiveValue)
                .findFirst()
                .orElse("unknown");
        return code.matches("cancelled|stopped") ? ServiceRequestStatus.REVOKED : ServiceRequestStatus.fromCode(code);
    }

    void setStatus(ServiceRequestStatus status) {
        if (resource instanceof ServiceRequest request) {
            request.setStatus(status);
        } else if (status != status() || status == ServiceRequestStatus.UNKNOWN) {
            ((MedicationRequest) resource).setStatus(OrderEvents.ofMedicine(status));
        }
    }

    /**
     * What a message may lay over this one. A hold or cancellation often repeats only part of a medicine order, and a dose
     * that was ordered for one product must not stay beside another.
     */
    Care.Part<? extends DomainResource> newsIn(Care.Order order, Findings findings) {
        Care.Part<? extends DomainResource> part = order.part();
        if (!(part.resource() instanceof MedicationRequest sent) || item().isEmpty()) {
            return part;
        } else if (OrderEvents.isOnlyAboutStatus(order.facts().control())) {
            MedicationRequest rest = sent.copy().setMedication(null);
            return new Care.Part<>(
                    part.key(),
                    Overlay.has(resource, DOSAGE) ? rest.setDosageInstruction(null) : rest,
                    part.field(),
                    part.cleared());
        } else if (sent.hasMedication()
                && !sent.hasDosageInstruction()
                && Overlay.has(resource, DOSAGE)
                && !TestCodes.same(item(), of(order).item())) {
            findings.irregular(
                    part.field(),
                    "the medicine has changed and the message gives no dosage, so the stored one is removed");
            return new Care.Part<>(part.key(), sent, part.field(), Sets.union(part.cleared(), Set.of(DOSAGE)));
        }
        return part;
    }

    /** Marks the missing mandatory elements of a medicine order as absent, as AU Core asks. */
    void markWhatIsMissing() {
        if (resource instanceof MedicationRequest request) {
            request.setMedication(request.hasMedication() ? request.getMedication() : Elements.unknownConcept());
            Stream.of(request.getAuthoredOnElement(), request.getRequester())
                    .filter(Element::isEmpty)
                    .forEach(Elements::unknown);
        }
    }
}
