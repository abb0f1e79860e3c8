package au.bowerbird.validation;

import au.bowerbird.validation.tree.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** The version of a resource that the server holds. Its faults are not ours, so they do not block our update. */
final class PriorVersion {
    private final @Nullable Resource resource;
    private @Nullable Node tree;

    PriorVersion(@Nullable Resource resource) {
        this.resource = resource;
    }

    /** Whether an element is, or lies in, a self-contained part that we have not touched. */
    boolean covers(Node element) {
        Node parent = element.parent();
        if (parent == null) {
            return false;
        }
        boolean selfContained = parent.parent() == null || parent.is("Meta") || element.isWholeExtension();
        return (selfContained && holds(element)) || covers(parent);
    }

    /**
     * The findings that are ours. Outside the untouched parts, a finding is excused only if the check makes it of
     * this version too, about the resource as a whole or about an element with the same content.
     */
    List<Fault> withoutItsFaults(List<Fault> findings, Function<Node, List<Fault>> check) {
        if (findings.isEmpty()) {
            return findings;
        }
        List<Fault> ours = new ArrayList<>(findings);
        ours.removeIf(finding -> covers(finding.at()));
        Node prior = ours.stream().anyMatch(this::mayBeOld) ? tree() : null;
        if (prior != null) {
            for (Fault old : check.apply(prior)) {
                ours.stream()
                        .filter(finding -> isSame(finding, old))
                        .findFirst()
                        .ifPresent(ours::remove);
            }
        }
        return ours;
    }

    private boolean mayBeOld(Fault finding) {
        return finding.at().parent() == null || holds(finding.at());
    }

    private static boolean isSame(Fault finding, Fault old) {
        return finding.at().path().equals(old.at().path())
                && (finding.at().parent() == null || finding.at().hasSameContent(old.at()))
                && withoutIndexes(finding).equals(withoutIndexes(old));
    }

    private static String withoutIndexes(Fault finding) {
        return finding.violation().message().replaceAll("\\[\\d+]", "");
    }

    private boolean holds(Node element) {
        return atPathOf(element).stream().anyMatch(element::hasSameContent);
    }

    private List<Node> atPathOf(Node element) {
        Node parent = element.parent();
        if (parent == null) {
            Node prior = tree();
            return prior == null ? List.of() : List.of(prior);
        }
        List<Node> found = new ArrayList<>();
        atPathOf(parent).forEach(holder -> found.addAll(holder.children(element.name())));
        return found;
    }

    private @Nullable Node tree() {
        if (tree == null && resource != null) {
            tree = Node.of(resource);
        }
        return tree;
    }
}
