package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.convert.Converted;
import au.bowerbird.validation.tree.Node;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.LenientErrorHandler;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.Test;

/**
 * The fast path passes no mutated resource that the HL7 validator refuses. The system properties {@code mutants},
 * {@code seed} and {@code originals} (an NDJSON file of more resources to mutate) make a longer run.
 */
class DifferentialTest {
    private static final int MUTANTS = Integer.getInteger("mutants", 800);

    private final Random random = new Random(Long.getLong("seed", 1));

    @Test
    void theFastPathPassesNothingThatTheAuthorityRefuses() throws IOException {
        List<JsonNode> originals = originals();
        originals.forEach(original -> Examples.USUAL.check(parse(original), null));
        var mutator = new Mutator(random, originals);
        Set<String> seen = new HashSet<>();
        List<String> disagreements = new ArrayList<>();
        int passed = 0;

        while (seen.size() < MUTANTS) {
            JsonNode original = originals.get(random.nextInt(originals.size()));
            // One in four is an update of something that another writer has changed.
            JsonNode theirs = random.nextInt(4) == 0 ? mutator.mutate(original) : null;
            Resource before = theirs == null ? null : parse(theirs);
            Resource mutant = parse(mutator.mutate(theirs == null ? original : theirs));
            String json = mutant == null ? null : written(mutant);
            if (json != null
                    && seen.add(json)
                    && Examples.USUAL.passesFast(Node.of(mutant), new PriorVersion(before))) {
                passed++;
                List<Violation> refusals = new ArrayList<>(Examples.AUTHORITY_ONLY.check(mutant, before));
                refusals.removeAll(Examples.USUAL.check(mutant, before));
                if (!refusals.isEmpty()) {
                    disagreements.add(refusals + " in " + json + (theirs == null ? "" : " after " + theirs));
                }
            }
        }

        System.out.printf(
                "%d mutants, %d passed by the fast path, %d of those refused%n", MUTANTS, passed, disagreements.size());
        assertThat(disagreements).isEmpty();
        assertThat(passed).isBetween(MUTANTS / 10, MUTANTS * 9 / 10);
    }

    private static List<JsonNode> originals() throws IOException {
        List<String> documents = new ArrayList<>();
        Examples.NAMES.forEach(name -> documents.add(Examples.json(Examples.named(name))));
        documents.addAll(Converted.ofEveryProfile(Examples.USUAL).json());
        String more = System.getProperty("originals");
        if (more != null) {
            documents.addAll(Files.readAllLines(Path.of(more)));
        }
        List<JsonNode> originals = new ArrayList<>();
        for (String document : documents) {
            originals.add(new ObjectMapper().readTree(document));
        }
        return originals;
    }

    /** Keeps invalid values where the model can hold them; null where it cannot. */
    private static Resource parse(JsonNode json) {
        try {
            return (Resource) FhirContext.forR4Cached()
                    .newJsonParser()
                    .setParserErrorHandler(new LenientErrorHandler(false).disableAllErrors())
                    .parseResource(json.toString());
        } catch (RuntimeException e) {
            return null;
        }
    }

    /** Counting by what would be written leaves out changes that the parser dropped. */
    private static String written(Resource mutant) {
        try {
            return Examples.json(mutant);
        } catch (RuntimeException e) {
            return "unwritable: " + e.getMessage();
        }
    }
}
