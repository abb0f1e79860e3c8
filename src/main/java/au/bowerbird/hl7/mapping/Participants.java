package au.bowerbird.hl7.mapping;

import au.bowerbird.hl7.Segment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address.AddressUse;
import org.hl7.fhir.r4.model.Organization;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** PRT, and the ROL that it replaced: who takes part, by their role in HL7 table 0912 or 0443. */
record Participants(MessageContext reading) {
    /** The fields in which a segment keeps each part. */
    private record Layout(
            int role, int person, int providerType, int unitType, int organization, int address, int telecom) {}

    private static final Layout PRT = new Layout(4, 5, 6, 7, 8, 14, 15);
    private static final Layout ROL = new Layout(3, 4, 9, 10, 14, 11, 12);

    List<Reference> inRole(List<Segment> segments, String role) {
        return having(segments, role, false).flatMap(this::references).collect(Collectors.toList());
    }

    /** The displays of those whom a segment deletes from this role. */
    static Stream<String> leaving(List<Segment> segments, String role) {
        return having(segments, role, true)
                .flatMap(segment -> isOrganisation(segment)
                        ? Stream.of(segment.text(8))
                        : segment.repeats(layoutOf(segment).person()).stream().map(PractitionerMapping::displayOf))
                .filter(display -> !display.isEmpty());
    }

    /** Who made an observation: OBX-23 or OBX-15, then OBX-16 and OBX-25, else those in the PRT segments after it. */
    List<Reference> performers(Segment obx, List<Segment> following) {
        PlaceMapping places = new PlaceMapping(reading);
        Reference producer = obx.first(23).isEmpty()
                ? places.coded(obx.first(15), "OBX-15")
                : places.named(obx.first(23), "OBX-23", organization -> addAddresses(organization, obx, 24));
        PractitionerMapping people = new PractitionerMapping(reading);
        List<Segment> prts = following.stream()
                .takeWhile(segment -> segment.is("PRT") || segment.is("NTE"))
                .toList();
        Set<String> seen = new HashSet<>();
        return Stream.of(
                        Stream.ofNullable(producer).toList(),
                        inRole(prts, "PO"),
                        people.in(obx, 16),
                        inRole(prts, "RO"),
                        people.in(obx, 25))
                .flatMap(List::stream)
                .filter(performer -> seen.add(performer.getDisplay()))
                .collect(Collectors.toList());
    }

    private Stream<Reference> references(Segment segment) {
        Layout layout = layoutOf(segment);
        if (isOrganisation(segment)) {
            return Stream.ofNullable(organisation(segment, organization -> {
                addAddresses(organization, segment, layout.address());
                organization.setTelecom(ContactMapping.atWork(segment, layout.telecom()));
            }));
        }
        return new PractitionerMapping(reading)
                        .of(segment.repeats(layout.person()), segment.at(layout.person()), role -> role.setCode(
                                        reading.terms(segment, layout.providerType()))
                                .setOrganization(organisation(segment, organization -> {}))
                                .setTelecom(ContactMapping.atWork(segment, layout.telecom())))
                        .stream();
    }

    private @Nullable Reference organisation(Segment segment, Consumer<Organization> describe) {
        Layout layout = layoutOf(segment);
        return new PlaceMapping(reading)
                .named(
                        segment.first(layout.organization()),
                        segment.at(layout.organization()),
                        describe.andThen(
                                organization -> organization.setType(reading.terms(segment, layout.unitType()))));
    }

    private void addAddresses(Organization organization, Segment segment, int field) {
        segment.repeats(field).stream()
                .map(xad -> new ContactMapping(reading).address(xad, segment.at(field)))
                .filter(address -> !address.isEmpty() && address.getUse() != AddressUse.HOME)
                .forEach(organization::addAddress);
    }

    private static Stream<Segment> having(List<Segment> segments, String role, boolean deleted) {
        return segments.stream()
                .filter(segment -> (segment.is("PRT") || segment.is("ROL"))
                        && segment.code(2).matches("DE?|UN") == deleted)
                .filter(segment -> segment.code(layoutOf(segment).role()).equals(role));
    }

    private static boolean isOrganisation(Segment segment) {
        return segment.is("PRT") && segment.first(5).isEmpty();
    }

    private static Layout layoutOf(Segment segment) {
        return segment.is("PRT") ? PRT : ROL;
    }
}
