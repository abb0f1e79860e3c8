package au.bowerbird.benchmark;

import au.bowerbird.validation.Validator;
import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;
import org.hl7.fhir.r4.model.Resource;

/** Our validator beside the stock one, on the resources that ADT, ORU and CSV traffic becomes. */
final class Validating {
    private static final int SECONDS = 15;

    private Validating() {}

    static void compare() throws Exception {
        FhirContext fhir = FhirContext.forR4Cached();
        Traffic traffic = new Traffic(3);
        List<Resource> resources = new ArrayList<>();
        Consumer<String> keep =
                json -> resources.add((Resource) fhir.newJsonParser().parseResource(json));
        Converting.convert(
                Converting.file(Stream.concat(
                        traffic.adt(2000).stream(),
                        Stream.generate(traffic::oru).limit(300))),
                keep);
        Converting.convert(
                Converting.file(Stream.concat(
                        Stream.of(Traffic.CSV_HEADER),
                        Stream.generate(traffic::csvRow).limit(300))),
                keep);
        Collections.shuffle(resources, new Random(3));

        Validator ours = Validator.load(new Validator.Options(null, true, 0));
        FhirValidator stock = fhir.newValidator()
                .registerValidatorModule(new FhirInstanceValidator(DefinitionSupport.stock(Definitions.builtIn())));
        double ourRate =
                warmRate(resources, resource -> ours.check(resource, null).isEmpty());
        // The stock set-up cannot resolve the versioned profile that AU Base gives the limits of a reference range.
        double stockRate = warmRate(resources, resource -> stock.validateWithResult(resource).getMessages().stream()
                .filter(message -> message.getSeverity().compareTo(ResultSeverityEnum.ERROR) >= 0)
                .allMatch(message -> message.getMessage().contains("SimpleQuantity|4.0.1")));
        Benchmark.ratio("validation, one thread", ourRate, "the stock HAPI validator", stockRate, 20);
        Validator slow = Validator.load(new Validator.Options(null, false, 0));
        double slowRate =
                warmRate(resources, resource -> slow.check(resource, null).isEmpty());
        Benchmark.ratio("the same with the fast path off", slowRate, "the stock HAPI validator", stockRate, 5);
    }

    private static double warmRate(List<Resource> resources, Predicate<Resource> valid) {
        rate(resources, valid, 2 * SECONDS);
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
