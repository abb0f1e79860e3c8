package au.bowerbird.validation.tree;

import au.bowerbird.change.Internal;
import au.bowerbird.fhir.Child;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.PrimitiveType;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** A resource or one of its elements. Empty elements are left out, as they are when the resource is written. */
public final class Node {
    private static final Pattern STEP = Pattern.compile("\\.(\\w+)(?:\\[(\\d+)])?");

    private static final Node[] NONE = {};

    private final @Nullable Node parent;
    private final String name;
    private final boolean repeats;
    private final Base model;
    private final String type;
    private final @Nullable String value;
    private final int ordinal;
    private Node[] children = NONE;

    private Node(@Nullable Node parent, String name, boolean repeats, Base model, int ordinal) {
        this.ordinal = ordinal;
        this.parent = parent;
        this.name = name;
        this.repeats = repeats;
        this.model = model;
        this.type = model.fhirType();
        boolean isResourceId = name.equals("id") && parent != null && parent.model.isResource();
        String text = isResourceId ? ((IdType) model).getIdPart() : model.primitiveValue();
        this.value = text == null || text.isBlank() ? null : text;
    }

    public static Node of(Resource resource) {
        Node root = new Node(null, resource.fhirType(), false, resource, 0);
        root.readChildren(new ArrayList<>(64));
        return root;
    }

    /**
     * Gives the last ordinal that it used.
     *
     * @param stack holds the children that are known so far, of this element and of those around it
     */
    private int readChildren(List<Node> stack) {
        int last = ordinal;
        if (model instanceof PrimitiveType<?> primitive && !primitive.hasId() && !primitive.hasExtension()) {
            return last;
        }
        int first = stack.size();
        List<Child> defined = Child.of(model);
        for (int i = 0; i < defined.size(); i++) {
            Child child = defined.get(i);
            for (Base element : child.in(model)) {
                if (element != null) {
                    Node node = new Node(this, child.name(), child.repeats(), element, last + 1);
                    last = node.readChildren(stack);
                    // HAPI FHIR does write an empty part of an extension.
                    if (node.value != null || node.children.length > 0 || (is("Extension") && node.is("Extension"))) {
                        stack.add(node);
                    }
                }
            }
        }
        children = new Node[stack.size() - first];
        for (int i = children.length - 1; i >= 0; i--) {
            children[i] = stack.remove(first + i);
        }
        return last;
    }

    /** Gives a small number that no other element of this resource has. */
    @Internal
    public int ordinal() {
        return ordinal;
    }

    @Internal
    public int childCount() {
        return children.length;
    }

    @Internal
    public Node childAt(int index) {
        return children[index];
    }

    /** Returns null for the resource itself. */
    public @Nullable Node parent() {
        return parent;
    }

    /** The element's name; for a choice, without the type. */
    public String name() {
        return name;
    }

    /** The FHIR type; for a part of a resource, its path. */
    public String type() {
        return type;
    }

    public boolean is(String type) {
        return this.type.equals(type);
    }

    public Base model() {
        return model;
    }

    public boolean isPrimitive() {
        return model.isPrimitive();
    }

    public @Nullable String value() {
        return value;
    }

    public List<Node> children() {
        return List.of(children);
    }

    public List<Node> children(String name) {
        List<Node> named = new ArrayList<>();
        for (Node child : children) {
            if (child.name.equals(name)) {
                named.add(child);
            }
        }
        return named;
    }

    /** The first child of that name. */
    public @Nullable Node child(String name) {
        for (Node child : children) {
            if (child.name.equals(name)) {
                return child;
            }
        }
        return null;
    }

    public @Nullable String valueOf(String childName) {
        Node child = child(childName);
        return child == null ? null : child.value;
    }

    public List<Node> extensions(String url) {
        List<Node> extensions = new ArrayList<>();
        for (Node child : children) {
            if (child.is("Extension") && url.equals(child.valueOf("url"))) {
                extensions.add(child);
            }
        }
        return extensions;
    }

    public List<Node> extensionValues(String url) {
        List<Node> values = new ArrayList<>();
        extensions(url).forEach(extension -> values.addAll(extension.children("value")));
        return values;
    }

    /** The profiles that a resource claims. */
    public List<Node> profiles() {
        Node meta = child("meta");
        return meta == null ? List.of() : meta.children("profile");
    }

    /** Whether this is an extension that stands alone, not a part of one: its URL is absolute. */
    public boolean isWholeExtension() {
        String url = is("Extension") ? valueOf("url") : null;
        return url != null && url.contains(":");
    }

    /** Visits this element and everything in it. */
    public void visit(Consumer<Node> visitor) {
        visitor.accept(this);
        for (Node child : children) {
            child.visit(visitor);
        }
    }

    public boolean hasSameContent(Node other) {
        if (!is(other.type()) || !Objects.equals(value, other.value) || children.length != other.children.length) {
            return false;
        }
        for (int i = 0; i < children.length; i++) {
            if (!children[i].name.equals(other.children[i].name) || !children[i].hasSameContent(other.children[i])) {
                return false;
            }
        }
        return true;
    }

    /** The element at a location as the HL7 validator writes it, or the nearest one that holds it. */
    public Node find(String location) {
        Node found = this;
        Matcher step = STEP.matcher(location.replaceAll("\\.ofType\\(\\w+\\)", ""));
        for (int at = name.length();
                at < step.regionEnd() && step.region(at, step.regionEnd()).lookingAt();
                at = step.end()) {
            List<Node> named = found.children(step.group(1));
            int index = step.group(2) == null ? 0 : Integer.parseInt(step.group(2));
            if (index >= named.size()) {
                break;
            }
            found = named.get(index);
        }
        return found;
    }

    /** Returns a path like {@code Patient.name.given}. */
    public String path() {
        return parent == null ? name : parent.path() + "." + name;
    }

    /** Returns a path with indexes, like {@code Patient.name[0].given[1]}. */
    public String location() {
        if (parent == null) {
            return name;
        }
        return parent.location() + "." + name
                + (repeats ? "[" + parent.children(name).indexOf(this) + "]" : "");
    }
}
