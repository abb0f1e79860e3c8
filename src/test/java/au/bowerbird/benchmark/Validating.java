package au.bowerbird.benchmark;

import au.bowerbird.harness.Launcher;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.validation.ReusedValidator;
import au.bowerbird.validation.Validator;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Resource;

/** Validation as the service runs it, beside one HL7 validator that is reused, on what the public corpus becomes. */
final class Validating {
    private static final int SECONDS = Benchmark.quickOr(4, 15);

    private Validating() {}

    static void compare() throws Exception {
        List<String> command = new ArrayList<>(List.of("convert", "--pid8", "sex-at-birth"));
        Corpus.files("", ".*").forEach(file -> command.add(file.toString()));
        if (command.size() == 3) {
            System.out.println(Corpus.MISSING);
            return;
        }
        Benchmark.progress("converting the corpus");
        List<Resource> resources = Launcher.run(Map.of(), command.toArray(String[]::new))
                .out()
                .lines()
                .map(json ->
                        (Resource) FhirContext.forR4Cached().newJsonParser().parseResource(json))
                .collect(Collectors.toList());
        Collections.shuffle(resources, new Random(3));

        Settings defaults = Settings.load(Launcher.newFolder(), Map.of());
        Validator ours = defaults.validator(defaults.get(Setting.RECHECK_ONE_IN));
        Benchmark.progress("validating its " + resources.size() + " resources as the service does");
        double ourRate =
                warmRate(resources, resource -> ours.check(resource, null).isEmpty());
        Benchmark.progress("the same with the HL7 validator alone; so far " + ours.counts());
        double theirRate = warmRate(resources, ReusedValidator.create());
        Benchmark.ratio("validation, one thread", ourRate, "one HL7 validator, reused", theirRate, 100);
    }

    private static double warmRate(List<Resource> resources, Predicate<Resource> valid) {
        rate(resources, valid, 3 * SECONDS);
        return rate(resources, valid, SECONDS);
    }

    private static double rate(List<Resource> resources, Predicate<Resource> valid, int seconds) {
        long start = System.nanoTime();
        int count = 0;
        while (System.nanoTime() - start < TimeUnit.SECONDS.toNanos(seconds)) {
            if (!valid.test(resources.get(count++ % resources.size()))) {
                throw new IllegalStateException("a valid resource was refused");
            }
        }
        return count * 1e9 / (System.nanoTime() - start);
    }
}
