package au.bowerbird.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Party;
import au.bowerbird.convert.Story;
import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Contents;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.merge.Target;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every story through the service to the real FHIR server, with a restart between any two of its records. */
class StoriesIT {
    private static final Pattern AUTHORITY = Pattern.compile("\\b(GUM|Gum|KOOKA|ASH|PAS(?=&)|LAB(?=\\^PI))\\b");
    private static final Pattern IHI = Pattern.compile("(80036[012])\\d{10}");
    private static final Pattern PROVIDER_OR_NATA = Pattern.compile("2426621B|1234(?=\\^\\w+ Pathology\\^AUSNATA)");

    private final FhirServer fhir = FhirServer.shared();
    private final String run = Adt.newNumber().toUpperCase(Locale.ROOT);

    @Test
    void theyEndAsTheyDoInConvert(@TempDir Path folder) throws IOException {
        var stories = Story.readAll(this::apart);
        var mappings = folder.resolve("mappings");
        PathUtils.copyDirectory(Path.of("mappings"), mappings);
        for (int i = 0; i < stories.size(); i++) {
            var story = stories.get(i);
            if (!story.source().isEmpty()) {
                var facility = story.lines().get(0).split("\\|", -1)[3];
                Files.writeString(
                        mappings.resolve("sources/" + source(i) + ".yaml"),
                        "match: {facility: " + facility + "}\n" + story.source());
            }
        }
        try (var gateway = new Gateway(fhir.url()).with("BOWERBIRD_MAPPINGS_DIR", mappings.toString())) {
            int longest = stories.stream()
                    .mapToInt(story -> story.records().size())
                    .max()
                    .orElseThrow();
            long sent = 0;
            for (int step = 0; step < longest; step++) {
                gateway.kill();
                gateway.start();
                for (int i = 0; i < stories.size(); i++) {
                    if (step < stories.get(i).records().size()) {
                        send(gateway, stories.get(i), source(i), step);
                        sent++;
                    }
                }
                long expected = sent;
                Gateway.patiently()
                        .until(() -> Stream.of("delivered", "held", "refused")
                                        .map(gateway.status()::path)
                                        .mapToLong(JsonNode::asLong)
                                        .sum()
                                == expected);
            }
            long refusals = 0;
            for (int i = 0; i < stories.size(); i++) {
                var converted = stories.get(i).convert(folder.resolve("story" + i), source(i));
                stories.get(i).check(converted);
                assertThat(Contents.of(onServer(converted.resources())))
                        .as(stories.get(i).name())
                        .isEqualTo(Contents.of(converted.resources()));
                refusals += converted.refusals().size();
            }
            assertThat(gateway.count("held") + gateway.count("refused")).isEqualTo(refusals);
        }
    }

    private void send(Gateway gateway, Story story, String source, int step) throws IOException {
        if (story.isTable()) {
            var inbox = Files.createDirectories(gateway.dataFolder().resolve("inbox/" + source));
            Files.writeString(inbox.resolve(step + ".csv"), story.records().get(step));
        } else {
            gateway.send(story.records().get(step));
        }
    }

    /** The patients with any of the same keys, all that is about them, and the practitioners, organisations and places. */
    private List<Resource> onServer(List<Resource> expected) {
        var found = new LinkedHashMap<String, Resource>();
        expected.stream()
                .filter(Patient.class::isInstance)
                .flatMap(patient -> Target.keysOf(patient).stream())
                .filter(key -> key.system().matches(".*(:mrn:|:oid:|/ihi/).*"))
                .flatMap(
                        key -> fhir
                                .search("Patient?_revinclude=*&identifier=" + URLEncoder.encode(key.toString(), UTF_8))
                                .stream())
                .filter(resource -> !(resource instanceof Provenance))
                .forEach(resource -> found.put(resource.fhirType() + "/" + resource.getIdPart(), resource));
        for (var shared : expected.stream()
                .filter(resource -> Party.TYPES.contains(resource.fhirType()))
                .toList()) {
            var own = Iterables.find(Target.keysOf(shared), key -> key.system().equals("urn:bowerbird:resource"));
            fhir.search(shared.fhirType() + "?identifier=" + own)
                    .forEach(resource -> found.put(resource.fhirType() + "/" + resource.getIdPart(), resource));
        }
        return List.copyOf(found.values());
    }

    /** Gives a story authorities and IHIs of its own, so that all can share one server. */
    private String apart(int place, String text) {
        var ihis = new HashMap<String, String>();
        var renamed = AUTHORITY
                .matcher(text)
                .replaceAll("$1" + run + "S" + place)
                .replace("1.2.36.1.", "1.2.36." + Long.parseLong(run, 16) + "." + place + ".");
        renamed = PROVIDER_OR_NATA
                .matcher(renamed)
                .replaceAll(number -> ihis.computeIfAbsent(
                        number.group(), unused -> Adt.newIhi().substring(9) + "B"));
        return IHI.matcher(renamed)
                .replaceAll(
                        ihi -> ihis.computeIfAbsent(ihi.group(), unused -> Adt.newHealthcareIdentifier(ihi.group(1))));
    }

    private String source(int place) {
        return "s" + run + "-" + place;
    }
}
