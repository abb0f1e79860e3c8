package au.bowerbird.servers;

import static au.bowerbird.harness.Adt.merge;
import static au.bowerbird.harness.Adt.message;
import static au.bowerbird.harness.Adt.pid;
import static au.bowerbird.harness.Adt.update;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Party;
import au.bowerbird.convert.Converted;
import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Contents;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Workspace;
import au.bowerbird.source.Mappings;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** Files whose patients no other test has, and a check that a server ends as {@code convert} does with them. */
final class Workload {
    private static final List<String> TYPES = new Workspace.Options(true, Converted.ADDED_TYPES).aroundAPatient();

    private final String run = Adt.newNumber();
    private final Path folder = Launcher.newFolder();
    private final List<Path> files = new ArrayList<>();
    private int sent;

    String number(String name) {
        return run + name;
    }

    Workload samples() throws IOException {
        var ihis = new HashMap<String, String>();
        try (var samples = Files.list(Path.of("samples"))) {
            for (var sample : samples.sorted().toList()) {
                add(Pattern.compile("800360\\d{10}")
                        .matcher(Files.readString(sample).replaceAll("\\b(10000\\d|005200\\d)\\b", run + "$1"))
                        .replaceAll(ihi -> ihis.computeIfAbsent(ihi.group(), unused -> Adt.newIhi())));
            }
        }
        return this;
    }

    /** A merge that moves a visit, an allergy and a report, its correction, the A37 that undoes it, and the same merge in one batch. */
    Workload merges(int results) {
        var kept = number("kept");
        var lost = number("lost");
        return add(update(kept, "Kept"))
                .add(update(
                        lost,
                        "Lost",
                        "NK1|1|Lost^Mother|MTH",
                        "PV1|1|I|4W^^^H" + run + "||||" + run + "^Teal^Ada" + "|".repeat(12) + "V1",
                        "AL1|1|DA|764146007^Penicillin^SCT",
                        "DG1|1||29857009^Chest pain^SCT|||A"))
                .add(report(lost, results, "F", "7.50"))
                .add(merge(kept, "Kept", lost))
                .add(report(lost, results, "C", "8.10"))
                .add(message("A37", pid(kept, "Kept", "F"), pid(lost, "Lost", "F")))
                .add(update(kept + 2, "Kept") + report(lost + 2, 9, "F", "7.50") + merge(kept + 2, "Kept", lost + 2));
    }

    Workload oddNumber() {
        return add(update(number("A,1\\F\\$2"), "Odd")).add(update(number("A,1\\F\\$2"), "Odder"));
    }

    /** All of them new, and then half of them changed. */
    Workload rows(int count) {
        return add(table(count, "First")).add(table(count / 2, "Second"));
    }

    Workload add(String text) {
        try {
            files.add(Files.writeString(
                    folder.resolve(files.size() + (text.startsWith("MSH") ? ".hl7" : ".csv")), text, UTF_8));
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String report(String number, int results, String status, String value) {
        return message(
                        "R01",
                        pid(number, "Lost", "F"),
                        "OBR|1||F1|58410-2^Full blood count^LN|||202503011000+1100|||||||||||||||2025030111"
                                + (status.equals("F") ? "00" : "30") + "+1100||HM|" + status,
                        IntStream.rangeClosed(1, results)
                                .mapToObj(n -> "OBX|%1$d|NM|718-7^Haemoglobin^LN|%1$d|%2$s|g/L|||||%3$s"
                                        .formatted(n, value, status))
                                .collect(Collectors.joining("\r")))
                .replace("ADT^R01", "ORU^R01");
    }

    /** Those not yet sent, each once the one before has been delivered. */
    void deliver(Gateway gateway) throws IOException {
        while (sendNext(gateway)) {
            gateway.awaitDelivery();
        }
    }

    /** Returns false if there was none. */
    boolean sendNext(Gateway gateway) throws IOException {
        if (sent == files.size()) {
            return false;
        }
        var file = files.get(sent++);
        long before = records(gateway);
        long count = Files.readString(file)
                .lines()
                .filter(line -> line.startsWith("MSH") || line.startsWith(run))
                .count();
        gateway.http(
                gateway.request("/api/files?name=" + run + file.getFileName()).POST(BodyPublishers.ofFile(file)));
        Gateway.patiently().until(() -> records(gateway) == before + count);
        return true;
    }

    /** @param difference edits each expected resource, for what this server is known to keep otherwise */
    List<Resource> assertHasTheContentOfConvert(FhirServer server, Consumer<Resource> difference) throws IOException {
        var expected = Converted.of(
                        Mappings.load(Path.of("mappings"), null, Converted.ADDED_TYPES), files, Mappings.DEFAULT)
                .resources();
        expected.forEach(difference);
        var stored = stored(server, expected);
        // An earlier test may have written the shared resources, with other claims.
        Stream.concat(expected.stream(), stored.stream())
                .filter(resource -> Party.TYPES.contains(resource.fhirType()))
                .forEach(resource -> resource.setMeta(null));
        var lines = Contents.of(stored);
        var wanted = Contents.of(expected);
        assertThat(lines.stream().filter(Predicate.not(wanted::contains)).limit(2))
                .as(
                        "unexpected, where these were due: %s",
                        wanted.stream()
                                .filter(Predicate.not(lines::contains))
                                .limit(2)
                                .toList())
                .isEmpty();
        assertThat(lines).hasSameSizeAs(wanted).isEqualTo(wanted);
        return stored;
    }

    /** And each of a patient's resources has a Provenance, and no record has two for them. */
    void assertEndsAsInConvert(FhirServer server, Consumer<Resource> difference) throws IOException {
        var references = assertHasTheContentOfConvert(server, difference).stream()
                .filter(resource -> !Party.TYPES.contains(resource.fhirType()))
                .map(Workload::referenceTo)
                .toList();
        var provenances = search(server, "Provenance", "target", references).stream()
                .map(Provenance.class::cast)
                .toList();
        assertThat(provenances)
                .map(provenance ->
                        provenance.getEntityFirstRep().getWhat().getIdentifier().getValue())
                .doesNotHaveDuplicates();
        assertThat(provenances.stream()
                        .flatMap(provenance -> provenance.getTarget().stream())
                        .map(Reference::getReference)
                        .collect(Collectors.toSet()))
                .containsExactlyInAnyOrderElementsOf(references);
    }

    private List<Resource> stored(FhirServer server, List<Resource> expected) {
        var numbers = expected.stream()
                .filter(Patient.class::isInstance)
                .flatMap(patient -> Target.keysOf(patient).stream())
                .filter(key -> key.value().startsWith(run))
                .toList();
        var all = new LinkedHashMap<String, Resource>();
        var plain = numbers.stream()
                .map(key -> key.value())
                .filter(value -> value.matches("\\w+"))
                .toList();
        search(server, "Patient", "identifier", plain).forEach(patient -> all.put(referenceTo(patient), patient));
        // By name, since a server may be unable to match their numbers.
        server.search("Patient?_count=1000&family=Odd").stream()
                .filter(patient -> Target.keysOf(patient).stream().anyMatch(numbers::contains))
                .forEach(patient -> all.put(referenceTo(patient), patient));
        var patients = List.copyOf(all.keySet());
        expected.stream()
                .filter(resource -> Party.TYPES.contains(resource.fhirType()))
                .flatMap(
                        shared -> search(server, shared.fhirType(), "identifier", List.of(shared.getIdPart())).stream())
                .forEach(shared -> all.put(referenceTo(shared), shared));
        TYPES.forEach(
                type -> search(server, type, "patient", patients).forEach(found -> all.put(referenceTo(found), found)));
        return List.copyOf(all.values());
    }

    private static List<Resource> search(FhirServer server, String type, String parameter, List<String> values) {
        var found = new LinkedHashMap<String, Resource>();
        for (var some : Lists.partition(values, 50)) {
            server.search(type + "?_count=1000&_total=accurate&" + parameter + "=" + String.join(",", some))
                    .forEach(resource -> found.put(referenceTo(resource), resource));
        }
        return List.copyOf(found.values());
    }

    private String table(int rows, String family) {
        return Stream.concat(
                        Stream.of("UR Number,Surname,Given Names,DOB,Sex at Birth"),
                        IntStream.range(0, rows)
                                .mapToObj(n -> number("r" + n) + "," + family + ",Sam,25/12/1975,Female"))
                .collect(Collectors.joining("\n"));
    }

    private static long records(Gateway gateway) {
        var status = gateway.status();
        return Stream.of("pending", "delivered", "held", "refused")
                .mapToLong(name -> status.path(name).asLong())
                .sum();
    }

    private static String referenceTo(Resource resource) {
        return resource.fhirType() + "/" + resource.getIdPart();
    }
}
