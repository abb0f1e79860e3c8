package au.bowerbird.delivery.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Findings;
import au.bowerbird.delivery.ProfileClaims;
import au.bowerbird.delivery.Provenances;
import au.bowerbird.delivery.check.Checklist.Unmet;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.delivery.write.EntryResult.State;
import au.bowerbird.delivery.write.EntryRewrite;
import au.bowerbird.delivery.write.Packing;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.delivery.write.Transaction;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.merge.Write;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** Writes a made-up patient with every kind of resource, by delivery's own means, and removes it again. */
final class TrialPatient {
    private static final int RESULTS = 60;

    /** No real provider number has the place I. */
    private static final String PROVIDER_NUMBER = "999999IZ";

    private static final int LONGEST_LAG_SECONDS = 15;
    private static final String HEADER = "MSH|^~\\&|CHECK-SERVER|BOWERBIRD|||20250301120000+1100||%s|1|P|2.5.1\r"
            + "PID|1||%s^^^BOWERBIRD-CHECK^MR||Check-Server^Made-Up^^^^^L||19000101|F\r";
    private static final String ADMISSION =
            """
            OBX|1|CWE|76689-9^^LN||F||||||F
            NK1|1|Check-Server^Relative|MTH
                        PV1|1|I|WARD^^^CHECK-%1$s||||%1$s^Check-Server^Doctor~%2$s^Check-Server^Doctor^^^^^^AUSHICPR||||||||||||1
            AL1|1|DA|764146007^Penicillin^SCT
            DG1|1||22298006^Myocardial infarction^SCT|||F
            PR1|1||33367005^Coronary angiography^SCT||20250301
            """;
    private static final String ORDER =
            """
            ORC|NW|1
                        OBR|1|1||58410-2^Full blood count^LN
            ORC|NW|3
            RXO|387494007^Codeine^SCT|30||mg
            """;
    private static final String REPORT =
            """
            OBR|1|1|1|58410-2^Full blood count^LN|||202503011000+1100|||||||||||||||202503011100+1100||HM|F
            %sSPM|1|||119297000^Blood specimen^SCT
            OBR|2||2|11522-0^Cardiac echo study^LN|||202503011000+1100|||||||||||||||202503011100+1100||CUS|F
            OBX|1|NM|10230-1^Ejection fraction^LN||60|%%|||||F
            """;

    private final ServerTarget server;
    private final ProfileClaims profiles;
    private final Checklist list;
    private final String number = UUID.randomUUID().toString().substring(0, 13).replace("-", "");
    private final List<Shipment> shipments = new ArrayList<>();

    TrialPatient(ServerTarget server, ProfileClaims profiles, Checklist list) {
        this.server = server;
        this.profiles = profiles;
        this.list = list;
    }

    void run(Mapper mapper, Workspace.Options options) {
        try {
            if (list.check(
                    "create a patient with a visit, a relative, an order, " + RESULTS + " results and a Provenance",
                    "if the bundle was too large, set bowerbird.fhir.bundle-entries",
                    () -> create(mapper, options))) {
                var made = shipments.get(0);
                var patient = made.entries().stream()
                        .filter(entry -> entry.resource() instanceof Patient)
                        .findFirst()
                        .orElseThrow();
                list.check("keep what was written, and give it back by id", () -> readBack(made));
                list.check("find the patient in a conditional create", () -> createAgain(made, patient));
                list.check("update each kind of resource", () -> update(made));
                list.check("refuse an update of an old version", () -> updateStale(made, patient));
                list.check(
                        "read an old version",
                        () -> server.version(
                                "Patient",
                                idOf(made, patient),
                                made.landingOf(patient).orElseThrow().version()));
                list.check(
                        "find the patient, its results and its Provenance by searching", () -> search(made, patient));
            }
        } finally {
            remove();
        }
    }

    private void create(Mapper mapper, Workspace.Options options) {
        var results = IntStream.rangeClosed(1, RESULTS)
                .mapToObj(n -> "OBX|%1$d|NM|718-7^Haemoglobin^LN|%1$d|150|g/L|||||F\n".formatted(n))
                .collect(Collectors.joining());
        var workspace = new Workspace(server, Checker.NONE, options);
        for (var message : List.of(
                HEADER.formatted("ADT^A01", number) + ADMISSION.formatted(number, PROVIDER_NUMBER),
                HEADER.formatted("ORM^O01", number) + ORDER,
                HEADER.formatted("ORU^R01", number) + REPORT.formatted(results))) {
            var findings = new Findings();
            var incoming = new Incoming(Format.HL7, message.replace('\n', '\r').getBytes(UTF_8), Mappings.DEFAULT);
            workspace.apply(mapper.map(incoming, findings), findings);
        }
        var writes = profiles.applyTo(workspace.writes());
        var transaction = new Transaction(server.base(), server.dialect.limits(), writes);
        transaction.add(Provenances.of(
                UUID.randomUUID().toString(),
                "check-server",
                writes.stream().map(Write::reference).toList(),
                Instant.now()));
        ship(transaction.entries());
    }

    private void readBack(Shipment made) {
        for (var entry : oneOfEachKind(made)) {
            var sent = PlannedEntry.read(new EntryRewrite(made, entry, Set.of()).json())
                    .resource();
            if (!FhirJson.same(sent, stored(made, entry))) {
                throw new Unmet("the server changed the " + sent.fhirType()
                        + ", and it must keep element ids and extensions as they were sent");
            }
        }
    }

    private void createAgain(Shipment made, PlannedEntry patient) {
        var again = new Shipment(List.of(patient));
        shipments.add(again);
        try {
            new Shipper(server).ship(again, Shipper.Notes.NONE);
        } catch (ServerFailure failure) {
            if (!again.is(patient, State.MATCHED)) {
                throw failure;
            }
        }
        if (!again.placeOf(patient).equals(made.placeOf(patient))) {
            throw new Unmet(
                    "it made a second patient, so a lost answer could double one: turn on conditional create there");
        }
    }

    private void update(Shipment made) {
        ship(oneOfEachKind(made).stream()
                .map(entry -> stored(made, entry))
                .map(stored -> PlannedEntry.put(server.base(), stored.setLanguage("en-AU"), FhirJson.versionOf(stored)))
                .toList());
    }

    private void updateStale(Shipment made, PlannedEntry patient) {
        try {
            ship(List.of(PlannedEntry.put(
                    server.base(),
                    stored(made, patient).setLanguage("en"),
                    made.landingOf(patient).orElseThrow().version())));
        } catch (ServerFailure failure) {
            if (Set.of(400, 409, 412).contains(failure.status())) {
                return;
            }
            throw failure;
        }
        throw new Unmet("it ignored ifMatch, so another writer's edit could be lost: turn on versioning there");
    }

    /** Delivery copes with a lag, but needs searches that find other writers' patients in the end. */
    private void search(Shipment made, PlannedEntry patient) {
        var id = idOf(made, patient);
        for (int seconds = 0;
                server.find("Patient", patient.key().stream().toList()).isEmpty()
                        || server.about("Observation", id).size() < RESULTS
                        || server.provenancesOf(Set.of("Patient/" + id)).isEmpty();
                seconds++) {
            if (seconds == LONGEST_LAG_SECONDS) {
                throw new Unmet(
                        "they were still missing after " + seconds + " seconds: check the server's search index");
            }
            Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
        }
    }

    private void remove() {
        var written = new TreeSet<String>();
        shipments.forEach(shipment -> shipment.entries().stream()
                .filter(shipment::isWritten)
                .forEach(entry -> shipment.placeOf(entry).ifPresent(written::add)));
        if (!written.isEmpty()) {
            list.check(
                    "delete what was written",
                    "remove the patient numbered " + number
                            + " by hand. Delivery deletes only to take its own writes back",
                    () -> new Shipper(server)
                            .sendInOrder(written.stream()
                                    .sorted(Packing.forDeleting())
                                    .map(PlannedEntry::delete)
                                    .toList()));
        } else if (!shipments.isEmpty()) {
            list.skip("delete what was written", "no write was confirmed; the patient's number was " + number);
        }
    }

    private void ship(List<PlannedEntry> entries) {
        var shipment = new Shipment(entries);
        shipments.add(shipment);
        new Shipper(server).ship(shipment, Shipper.Notes.NONE);
    }

    private static List<PlannedEntry> oneOfEachKind(Shipment made) {
        var types = new HashSet<>(Set.of("Provenance"));
        return made.entries().stream()
                .filter(entry -> types.add(entry.resource().fhirType()))
                .sorted(Comparator.comparing(entry -> entry.resource().fhirType(), Packing.TYPE_ORDER))
                .toList();
    }

    private Resource stored(Shipment made, PlannedEntry entry) {
        var type = entry.resource().fhirType();
        return server.read(type, idOf(made, entry))
                .orElseThrow(() -> new Unmet("the " + type + " is not at the id that the server gave for it"));
    }

    private static String idOf(Shipment made, PlannedEntry entry) {
        return StringUtils.substringAfter(made.placeOf(entry).orElseThrow(), "/");
    }
}
