package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Namespaces;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Specimen;
import org.jspecify.annotations.Nullable;

/** SPM, or before version 2.5 OBR-15, to a Specimen. */
record SpecimenMapping(MessageContext reading) {
    List<Care.Part<Specimen>> of(OrderSegments order, String orderKey) {
        OrderNumbers numbers = new OrderNumbers(reading, order);
        List<Care.Part<Specimen>> specimens = new ArrayList<>();
        for (Segment spm : order.named("SPM")) {
            Specimen specimen = specimen(
                    spm.first(4),
                    spm.first(8),
                    reading.times().of(spm.first(17).text(1), "SPM-17"),
                    reading.times().of(spm, 18));
            numbers.accessionOf(spm).or(numbers::namedAccession).ifPresent(specimen::setAccessionIdentifier);
            for (Value id : List.of(spm.first(2).part(2), spm.first(2).part(1))) {
                Authority issuer = MessageContext.authorityOfEi(id).or(reading.sender());
                if (!id.text(1).isEmpty()
                        && specimen.getIdentifier().stream()
                                .noneMatch(filler -> id.text(1).equals(filler.getValue()))) {
                    specimen.addIdentifier()
                            .setSystem(issuer.uri().orElse(Namespaces.own("specimen", issuer.name())))
                            .setValue(id.text(1));
                }
            }
            // Laboratories reuse tube numbers, so one is a key only within its order.
            specimens.add(new Care.Part<>(
                    orderKey + "^"
                            + (specimen.hasIdentifier()
                                    ? specimen.getIdentifierFirstRep().getValue()
                                    : "#" + specimens.size()),
                    specimen,
                    "SPM",
                    new Cleared()
                            .by(spm, 4, "type")
                            .by(spm, 8, "collection.bodySite")
                            .by(spm, 17, "collection.collected")
                            .by(spm, 18, "receivedTime")
                            .by(spm, 30, "accessionIdentifier")
                            .paths()));
        }
        order.first("OBR")
                .filter(obr -> specimens.isEmpty()
                        && !MessageContext.coded(obr.first(15).part(1)).isEmpty())
                .ifPresent(obr -> {
                    Specimen specimen = specimen(
                            obr.first(15).part(1),
                            obr.first(15).part(4),
                            reading.times().of(obr, 7),
                            reading.times().of(obr, 14));
                    numbers.namedAccession().ifPresent(specimen::setAccessionIdentifier);
                    specimens.add(new Care.Part<>(
                            orderKey + "^#0",
                            specimen,
                            "OBR-15",
                            new Cleared()
                                    .by(obr, 7, "collection.collected")
                                    .by(obr, 14, "receivedTime")
                                    .paths()));
                });
        return specimens;
    }

    static Cleared cleared(OrderSegments order) {
        return new Cleared()
                .by(
                        order.first("OBR")
                                .filter(obr -> order.first("SPM").isEmpty())
                                .orElse(null),
                        15,
                        "specimen");
    }

    /** The place of a result's own SPM: the one that OBX-33 names, else that was collected at its time, else that it follows. */
    static int placeOf(Segment obx, OrderSegments order) {
        List<Segment> specimens = order.named("SPM");
        if (specimens.size() < 2) {
            return -1;
        }
        Set<String> named = Stream.of(obx.first(33).text(1), obx.first(33).text(2))
                .filter(id -> !id.isEmpty())
                .collect(Collectors.toSet());
        List<Segment> byId = specimens.stream()
                .filter(spm -> named.contains(spm.first(2).text(1))
                        || named.contains(spm.first(2).text(2)))
                .toList();
        List<Segment> byTime = specimens.stream()
                .filter(spm -> !obx.text(14).isEmpty() && obx.text(14).equals(spm.text(17)))
                .toList();
        int before = (int) order.all().stream()
                .takeWhile(segment -> !segment.equals(obx))
                .filter(segment -> segment.is("SPM"))
                .count();
        return byId.size() == 1
                ? specimens.indexOf(byId.get(0))
                : byTime.size() == 1 ? specimens.indexOf(byTime.get(0)) : before - 1;
    }

    private Specimen specimen(
            Value type, Value site, @Nullable DateTimeType collected, @Nullable DateTimeType received) {
        Specimen specimen = new Specimen().setReceivedTimeElement(received);
        specimen.getMeta().addProfile(Uris.AU_BASE + "au-specimen");
        specimen.getCollection().setCollected(collected);
        if (!MessageContext.coded(type).isEmpty()) {
            specimen.setType(reading.concept(type));
        }
        if (!MessageContext.coded(site).isEmpty()) {
            specimen.getCollection().setBodySite(reading.concept(site));
        }
        return specimen;
    }
}
