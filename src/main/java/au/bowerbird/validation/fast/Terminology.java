package au.bowerbird.validation.fast;

import au.bowerbird.validation.tree.Node;
import ca.uhn.fhir.context.support.ConceptValidationOptions;
import ca.uhn.fhir.context.support.IValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport.CodeValidationIssue;
import ca.uhn.fhir.context.support.IValidationSupport.CodeValidationResult;
import ca.uhn.fhir.context.support.IValidationSupport.IssueSeverity;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportUtils;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.jspecify.annotations.Nullable;

/** Asks the HL7 validator's own terminology services about codes, and remembers their answers. Thread-safe. */
final class Terminology {
    private static final int ANSWERS_KEPT = 50_000;
    private static final int LONGEST_KEPT = 200;

    /** What holds the code, as the validator treats each differently. */
    private enum Holder {
        PRIMITIVE,
        CODING,
        CONCEPT
    }

    enum Answer {
        /** Passes even a required binding. */
        MEMBER,
        /** Is outside the value set, but passes a weaker binding. */
        OUTSIDER,
        /** Cannot be placed, as there is no value set or a code system is unknown, but passes a weaker binding. */
        TOLERATED,
        DOUBTFUL
    }

    private record Question(Holder holder, @Nullable String valueSet, @Nullable String system, @Nullable String code) {}

    private final IValidationSupport services;
    private final LoadingCache<Question, Answer> answers = Caffeine.newBuilder()
            .maximumSize(ANSWERS_KEPT)
            .executor(Runnable::run)
            .build(this::ask);

    Terminology(IValidationSupport services) {
        this.services = services;
    }

    boolean acceptsCode(String code, Binding binding) {
        return accepts(Holder.PRIMITIVE, binding, null, code);
    }

    /** Checks a Quantity, or a Coding that is in no CodeableConcept. */
    boolean acceptsCoding(Node coding, @Nullable Binding binding) {
        String system = coding.valueOf("system");
        String code = coding.valueOf("code");
        if (system == null || code == null) {
            return binding == null || !binding.required();
        }
        return accepts(Holder.CODING, binding, system, code);
    }

    boolean acceptsConcept(Node concept, @Nullable Binding binding) {
        List<Node> codings = concept.children("coding");
        for (Node coding : codings) {
            if (!accepts(Holder.CONCEPT, binding, coding.valueOf("system"), coding.valueOf("code"))) {
                return false;
            }
        }
        return !codings.isEmpty() || accepts(Holder.CONCEPT, binding, null, null);
    }

    /** Where one of a CodeableConcept's codings stands. */
    Answer place(Node coding, String valueSet) {
        return answer(new Question(Holder.CONCEPT, valueSet, coding.valueOf("system"), coding.valueOf("code")));
    }

    private boolean accepts(Holder holder, @Nullable Binding binding, @Nullable String system, @Nullable String code) {
        Answer answer = answer(new Question(holder, binding == null ? null : binding.valueSet(), system, code));
        return (binding != null && binding.required()) ? answer == Answer.MEMBER : answer != Answer.DOUBTFUL;
    }

    private Answer answer(Question question) {
        return isLong(question.system()) || isLong(question.code()) ? Answer.DOUBTFUL : answers.get(question);
    }

    private static boolean isLong(@Nullable String text) {
        return text != null && text.length() > LONGEST_KEPT;
    }

    private Answer ask(Question question) {
        String url = question.valueSet();
        IBaseResource valueSet = url == null ? null : services.fetchValueSet(url);
        if (url != null && valueSet == null && !isPlainlyAbsent(url)) {
            return Answer.DOUBTFUL;
        }
        if (question.system() == null && question.code() == null) {
            return Answer.TOLERATED;
        }
        try {
            return ask(question, valueSet);
        } catch (RuntimeException e) {
            return Answer.DOUBTFUL;
        }
    }

    /** The validator makes up value sets for some other forms of URL. */
    private boolean isPlainlyAbsent(String valueSet) {
        return valueSet.contains("/ValueSet/") && services.fetchCodeSystem(valueSet) == null;
    }

    private Answer ask(Question question, @Nullable IBaseResource valueSet) {
        var context = new ValidationSupportContext(services);
        boolean bare = question.holder() == Holder.PRIMITIVE;
        var options = new ConceptValidationOptions().setInferSystem(bare);
        String code = question.code();
        String system = bare ? ValidationSupportUtils.extractCodeSystemForCode(valueSet, code) : question.system();

        CodeValidationResult inSystem =
                system == null ? null : services.validateCode(context, options, system, code, null, null);
        CodeValidationResult inSet = valueSet == null
                ? null
                : services.validateCodeInValueSet(context, options, system, code, null, valueSet);
        if (question.holder() == Holder.CODING && !(isOk(inSystem) && namesCodeSystem(String.valueOf(system)))) {
            return Answer.DOUBTFUL;
        }
        List<CodeValidationIssue> errors = errorsOf(inSystem, inSet);
        if (errors.stream().anyMatch(error -> !error.hasIssueDetailCode("not-found"))) {
            return Answer.DOUBTFUL;
        }
        if (inSet == null || !errors.isEmpty()) {
            return Answer.TOLERATED;
        }
        return isOk(inSet) ? Answer.MEMBER : Answer.OUTSIDER;
    }

    private boolean namesCodeSystem(String system) {
        return DataTypes.isSystem(system)
                && services.isCodeSystemSupported(new ValidationSupportContext(services), system)
                && services.fetchValueSet(system) == null;
    }

    /** Leaves out "not in the value set", which counts only through the binding's strength. */
    private static List<CodeValidationIssue> errorsOf(@Nullable CodeValidationResult... results) {
        List<CodeValidationIssue> errors = new ArrayList<>();
        for (CodeValidationResult result : results) {
            if (result != null) {
                errors.addAll(result.getIssues());
            }
        }
        errors.removeIf(issue -> !isError(issue.getSeverity()) || issue.hasIssueDetailCode("not-in-vs"));
        return errors;
    }

    private static boolean isOk(@Nullable CodeValidationResult result) {
        return result != null && !isError(result.getSeverity());
    }

    private static boolean isError(@Nullable IssueSeverity severity) {
        return severity == IssueSeverity.ERROR || severity == IssueSeverity.FATAL;
    }
}
