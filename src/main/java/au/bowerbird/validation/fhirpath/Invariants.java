package au.bowerbird.validation.fhirpath;

import au.bowerbird.validation.tree.Node;
import ca.uhn.fhir.context.FhirContext;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.exceptions.FHIRException;
import org.hl7.fhir.r4.fhirpath.FHIRPathEngine;
import org.hl7.fhir.r4.hapi.ctx.HapiWorkerContext;
import org.hl7.fhir.validation.instance.utils.FHIRPathExpressionFixer;

/** Turns invariants into tests that are true only if the invariant surely holds. Thread-safe. */
public final class Invariants {
    private final Map<String, Predicate<Node>> compiled = new HashMap<>();
    private final FHIRPathEngine parser;

    public Invariants() {
        FhirContext fhir = FhirContext.forR4Cached();
        parser = new FHIRPathEngine(new HapiWorkerContext(fhir, new PrePopulatedValidationSupport(fhir)));
    }

    public synchronized Predicate<Node> compile(String key, String expression) {
        // The HL7 validator corrects some of the published expressions before it evaluates them.
        return compiled.computeIfAbsent(FHIRPathExpressionFixer.fixExpr(expression, key, "4.0.1"), this::compile);
    }

    private Predicate<Node> compile(String text) {
        try {
            Expression expression = PathCompiler.compile(parser.parse(text));
            return element -> holds(expression, element);
        } catch (FHIRException | IllegalArgumentException e) {
            return element -> false;
        }
    }

    private static boolean holds(Expression expression, Node element) {
        try {
            return Values.isTrue(expression.on(element));
        } catch (Unsure e) {
            return false;
        }
    }
}
