package au.bowerbird.validation;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.fast.FastPath;
import au.bowerbird.validation.fast.ResourceCheck;
import au.bowerbird.validation.tree.Node;
import com.google.common.base.Suppliers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Checks resources against the profiles that they claim, offline. Thread-safe. */
public final class Validator {

    /**
     * How to validate.
     *
     * @param packageFolder holds official FHIR packages (.tgz) that take the place of the built-in definitions
     * @param fastPath false sends every resource to the HL7 validator
     * @param recheckOneIn the HL7 validator re-checks one in so many of the fast path's passes; 0 is never
     */
    public record Options(@Nullable Path packageFolder, boolean fastPath, int recheckOneIn) {}

    /** Resources so far: passed by the fast path, judged by the HL7 validator, re-checked by it, and refused. */
    public record Counts(long fast, long judged, long rechecked, long refused) {}

    private final Options options;
    private final ExtraRules extraRules;
    private final Supplier<FastPath> fastPath;
    private final Supplier<FullValidation> authority;
    private final AtomicLong fast = new AtomicLong();
    private final AtomicLong judged = new AtomicLong();
    private final AtomicLong rechecked = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private volatile boolean disagreed;
    private volatile boolean isLoading;

    Validator(Options options, ExtraRules extraRules, Supplier<FastPath> fastPath, Supplier<FullValidation> authority) {
        this.options = options;
        this.extraRules = extraRules;
        this.fastPath = Suppliers.memoize(fastPath::get);
        this.authority = Suppliers.memoize(authority::get);
    }

    /** Throws IllegalArgumentException, with one sentence for the operator, if the package folder is unusable. */
    public static Validator load(Options options) {
        Definitions builtIn = Definitions.builtIn();
        Path folder = options.packageFolder();
        Definitions definitions = folder == null ? builtIn : builtIn.withPackagesIn(folder);
        var extraRules = new ExtraRules(definitions, builtIn.valueSet(ExtraRules.BIOLOGICAL_SEX));
        return new Validator(
                options, extraRules, () -> new FastPath(definitions), () -> new FullValidation(definitions));
    }

    /** Loads now what the first checks would wait for. The HL7 validator is left out if it is to see only doubts. */
    public void warmUp() {
        Node sample = samplePatient();
        var none = new PriorVersion(null);
        if (!options.fastPath() || !passesFast(sample, none) || options.recheckOneIn() > 0) {
            var unused = judge(sample, none);
        }
    }

    /**
     * Warms up like {@link #warmUp}, but does not wait for an HL7 validator that is to see only doubts and a sample. That
     * takes some seconds to load, and the sample starts once it has.
     */
    @Internal
    public void warmUpForDelivery() {
        if (!options.fastPath()
                || options.recheckOneIn() == 1
                || !passesFast(samplePatient(), new PriorVersion(null))) {
            warmUp();
            return;
        }
        isLoading = true;
        var loader = new Thread(this::finishLoading, "validator-warm-up");
        loader.setDaemon(true);
        loader.start();
    }

    private void finishLoading() {
        try {
            warmUp();
        } finally {
            isLoading = false;
        }
    }

    private static Node samplePatient() {
        var patient = new Patient().setGender(AdministrativeGender.UNKNOWN).setBirthDateElement(new DateType("2000"));
        patient.addName().setFamily("Citizen");
        patient.addIdentifier().setSystem("urn:bowerbird:warm-up").setValue("1");
        patient.getMeta().addProfile(Uris.AU_CORE + "au-core-patient");
        return Node.of(patient);
    }

    /**
     * The errors in a resource, leaving out those of {@code before}, the version that the server holds. No other
     * thread may use either resource during the call.
     */
    public List<Violation> check(Resource resource, @Nullable Resource before) {
        Node tree = Node.of(resource);
        var prior = new PriorVersion(before);
        List<Fault> findings = new ArrayList<>(checkProfiles(tree, prior));
        findings.addAll(prior.withoutItsFaults(extraRules.check(tree), extraRules::check));
        if (findings.isEmpty()) {
            return List.of();
        }
        refused.incrementAndGet();
        return findings.stream().map(Fault::violation).toList();
    }

    private List<Fault> checkProfiles(Node resource, PriorVersion prior) {
        if (!options.fastPath() || disagreed || !passesFast(resource, prior)) {
            judged.incrementAndGet();
            return judge(resource, prior);
        }
        long passes = fast.incrementAndGet();
        if (options.recheckOneIn() <= 0 || passes % options.recheckOneIn() != 0 || isLoading) {
            return List.of();
        }
        rechecked.incrementAndGet();
        List<Fault> findings = judge(resource, prior);
        if (!findings.isEmpty()) {
            disagreed = true;
        }
        return findings;
    }

    boolean passesFast(Node resource, PriorVersion prior) {
        ResourceCheck check = fastPath.get().check(prior::covers);
        try {
            return check.passes(resource)
                    && ImpliedProfile.ofVitalSigns(resource).allMatch(url -> check.meets(resource, url))
                    && ImpliedProfile.claimsIn(resource).stream()
                            .allMatch(claim ->
                                    check.meets(claim.element(), claim.profile().url) || prior.covers(claim.element()));
        } catch (RuntimeException e) {
            // A site's package may hold a definition that cannot be compiled; the HL7 validator can still judge.
            return false;
        }
    }

    private List<Fault> judge(Node resource, PriorVersion prior) {
        FullValidation judge = authority.get();
        // The prior version is held to our claims too, or its faults would first show when we add a profile.
        List<String> claims = resource.profiles().stream()
                .map(Node::value)
                .filter(Objects::nonNull)
                .toList();
        try {
            return prior.withoutItsFaults(judge.judge(resource, List.of()), old -> judge.judge(old, claims));
        } catch (RuntimeException e) {
            return List.of(new Fault(resource, "The resource could not be validated: " + e.getMessage()));
        }
    }

    /** Whether the HL7 validator has refused something that the fast path passed, which turned the fast path off. */
    public boolean fastPathDisagreed() {
        return disagreed;
    }

    public Counts counts() {
        return new Counts(fast.get(), judged.get(), rechecked.get(), refused.get());
    }
}
