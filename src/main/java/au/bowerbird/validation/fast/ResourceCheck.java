package au.bowerbird.validation.fast;

import au.bowerbird.change.Internal;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.fast.Slicing.Match;
import au.bowerbird.validation.tree.Node;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Checks one resource by the fast path, walking it as the HL7 validator does. Every "true" means that the validator
 * would find no error. A "false" means only that the validator must be asked.
 */
@Internal
public final class ResourceCheck {
    /** The validator has special code for many other types. */
    private static final Set<String> RESOURCE_TYPES = Set.of(
            "Patient",
            "RelatedPerson",
            "Encounter",
            "Observation",
            "DiagnosticReport",
            "ServiceRequest",
            "Specimen",
            "Provenance",
            "AllergyIntolerance",
            "Condition",
            "Procedure",
            "MedicationRequest",
            "Practitioner",
            "PractitionerRole",
            "Organization",
            "Location");

    private static final int PASSES_NOTED = 64;

    private final Profiles profiles;
    private final Terminology terminology;
    private final DataTypes dataTypes;
    private final Predicate<Node> excused;

    private final KnownCodes knownCodes;

    /** An element is reached through its slice, its type and its parent's profiles, so its last pass is noted by its ordinal. */
    private final Node[] passed = new Node[PASSES_NOTED];

    private final Profile[] profilePassed = new Profile[PASSES_NOTED];

    ResourceCheck(Profiles profiles, Terminology terminology, KnownCodes knownCodes, Predicate<Node> excused) {
        this.profiles = profiles;
        this.terminology = terminology;
        this.knownCodes = knownCodes;
        this.dataTypes = new DataTypes(profiles, terminology);
        this.excused = excused;
    }

    /** Whether a resource meets every profile that it claims. */
    public boolean passes(Node resource) {
        if (!RESOURCE_TYPES.contains(resource.type())
                || resource.child("contained") != null
                || !hasDistinctIds(resource, new HashSet<>())) {
            return false;
        }
        boolean checked = false;
        for (Node claim : resource.profiles()) {
            String url = String.valueOf(claim.value());
            boolean known = profiles.exists(url);
            // The validator would take a bare name for one of FHIR's own definitions.
            if (known ? !meets(resource, url) : !(url.contains("/") && excused.test(claim))) {
                return false;
            }
            checked |= known;
        }
        return checked || meets(resource, Definitions.FHIR + resource.type());
    }

    /** Whether a resource or a complex element meets a profile. */
    public boolean meets(Node element, String url) {
        Profile profile = profiles.get(url);
        if (profile == null || !element.is(profile.type)) {
            return false;
        }
        if (hasPassed(element, profile)) {
            return true;
        }
        long digest = KnownCodes.digest(element, profile.root);
        if (!knownCodes.hasPassed(digest, element, profile.root)) {
            if (!holds(element, profile.root) || !childrenMeet(element, profile.root)) {
                return false;
            }
            knownCodes.notePass(digest, element, profile.root);
        }
        notePass(element, profile);
        return true;
    }

    private boolean hasPassed(Node element, Profile profile) {
        int slot = element.ordinal() % PASSES_NOTED;
        return element.equals(passed[slot]) && profile.equals(profilePassed[slot]);
    }

    private void notePass(Node element, Profile profile) {
        passed[element.ordinal() % PASSES_NOTED] = element;
        profilePassed[element.ordinal() % PASSES_NOTED] = profile;
    }

    private static boolean hasDistinctIds(Node element, Set<String> seen) {
        for (int i = 0; i < element.childCount(); i++) {
            Node child = element.childAt(i);
            if (child.name().equals("id") ? !seen.add(String.valueOf(child.value())) : !hasDistinctIds(child, seen)) {
                return false;
            }
        }
        return true;
    }

    private boolean meets(Node element, ElementRule rule) {
        long digest = KnownCodes.digest(element, rule);
        if (knownCodes.hasPassed(digest, element, rule)) {
            return true;
        } else if (!meetsAfresh(element, rule)) {
            return false;
        }
        knownCodes.notePass(digest, element, rule);
        return true;
    }

    private boolean meetsAfresh(Node element, ElementRule rule) {
        TypeRule type = rule.typeOf(element);
        return type != null
                && hasContent(element)
                && holds(element, rule)
                && (rule.preferred.isEmpty() || meetsPreferred(element, rule))
                && (element.isPrimitive() ? primitiveMeets(element, rule, type) : complexMeets(element, rule, type))
                && (rule.children.isEmpty() || childrenMeet(element, rule));
    }

    private boolean meetsPreferred(Node element, ElementRule rule) {
        return element.is("CodeableConcept")
                && rule.preferred.stream().allMatch(binding -> terminology.acceptsConcept(element, binding));
    }

    /** The invariant ele-1. */
    private static boolean hasContent(Node element) {
        return element.value() != null || element.childCount() > (element.child("id") == null ? 0 : 1);
    }

    private static boolean holds(Node element, ElementRule rule) {
        for (int i = 0; i < rule.invariants.size(); i++) {
            if (!rule.invariants.get(i).test(element)) {
                return false;
            }
        }
        return rule.isUnderstood() && (rule.expected == null || rule.expected.allows(element));
    }

    private boolean primitiveMeets(Node element, ElementRule rule, TypeRule type) {
        Profile profile =
                type.profiles().size() == 1 ? profiles.get(type.profiles().get(0)) : null;
        if (profile == null
                || !profile.definesType
                || !(element.childCount() == 0 || childrenMeet(element, profile.root))) {
            return false;
        }
        String value = element.value();
        if (value == null) {
            return element.model().primitiveValue() == null && (rule.binding == null || !rule.binding.required());
        }
        return value.length() >= rule.minLength
                && value.length() <= rule.maxLength
                && Primitives.isPlain(profile, value)
                && (rule.binding == null || terminology.acceptsCode(value, rule.binding));
    }

    private boolean complexMeets(Node element, ElementRule rule, TypeRule type) {
        String definition = element.isWholeExtension() ? element.valueOf("url") : null;
        if (!dataTypes.isPlain(element, rule, type)
                || (definition != null && profiles.exists(definition) && !meets(element, definition))) {
            return false;
        }
        if (type.code().equals(TypeRule.BACKBONE)) {
            return !rule.children.isEmpty();
        }
        boolean any = false;
        for (String url : type.profiles()) {
            if (!profiles.exists(url)) {
                return false;
            }
            any = any || meets(element, url);
        }
        return any;
    }

    private boolean childrenMeet(Node element, ElementRule rule) {
        for (int i = 0; i < rule.mandatoryChildren.size(); i++) {
            if (element.child(rule.mandatoryChildren.get(i)) == null) {
                return false;
            }
        }
        // Children of one name are next to each other.
        for (int start = 0, end = 0; start < element.childCount(); start = end) {
            String name = element.childAt(start).name();
            while (end < element.childCount() && element.childAt(end).name().equals(name)) {
                end++;
            }
            ElementRule childRule = rule.children.get(name);
            if (childRule == null || !repeatsMeet(element, start, end, childRule)) {
                return false;
            }
        }
        return true;
    }

    /** Checks the parent's children from {@code start} up to {@code end}, which have one name. */
    private boolean repeatsMeet(Node parent, int start, int end, ElementRule rule) {
        for (int i = start; i < end; i++) {
            if (!meets(parent.childAt(i), rule) && !isExcused(parent.childAt(i))) {
                return false;
            }
        }
        return rule.allowsCount(end - start) && (rule.slicing == null || slicesMeet(parent, start, end, rule.slicing));
    }

    private boolean slicesMeet(Node parent, int start, int end, Slicing slicing) {
        int[] counts = new int[slicing.slices.size()];
        for (int child = start; child < end; child++) {
            Node repeat = parent.childAt(child);
            int matches = 0;
            for (int i = 0; i < counts.length; i++) {
                Match match = slicing.match(repeat, i, profiles, terminology);
                if (match == Match.UNSURE
                        || (match == Match.YES && !meets(repeat, slicing.slices.get(i)) && !isExcused(repeat))) {
                    return false;
                }
                if (match == Match.YES) {
                    counts[i]++;
                    matches++;
                }
            }
            if (matches > 1 || (matches == 0 && slicing.closed)) {
                return false;
            }
        }
        for (int i = 0; i < counts.length; i++) {
            if (!slicing.slices.get(i).allowsCount(counts[i])) {
                return false;
            }
        }
        return true;
    }

    /**
     * An excuse holds for the element itself and not deeper down, where a fault can also make the validator refuse the
     * element around it.
     */
    private boolean isExcused(Node element) {
        Node parent = element.parent();
        return parent != null && (parent.parent() == null || parent.is("Meta")) && excused.test(element);
    }
}
