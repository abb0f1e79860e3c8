package au.bowerbird.fhir;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import ca.uhn.fhir.context.BaseRuntimeElementDefinition;
import ca.uhn.fhir.context.FhirContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.PrimitiveType;
import org.hl7.fhir.r4.model.Resource;

/**
 * One of the elements that a FHIR type defines, such as a Patient's {@code name}.
 *
 * @param name without the {@code [x]} of a choice
 */
@Internal
public record Child(String name, boolean isChoice, boolean repeats) {
    private static final Map<Class<?>, List<Child>> OF_TYPE = new ConcurrentHashMap<>();
    private static final Map<Class<?>, BaseRuntimeElementDefinition<?>> DEFINITIONS = new ConcurrentHashMap<>();
    private static final Base[] NONE = {};

    /**
     * Lists the children of this element's type, in FHIR's order. They are cached, as HAPI would describe them afresh
     * for every element.
     */
    public static List<Child> of(Base element) {
        List<Child> known = OF_TYPE.get(element.getClass());
        return known != null ? known : OF_TYPE.computeIfAbsent(element.getClass(), unused -> describe(element));
    }

    /** Gives HAPI's definition of this element's type, without the lock that HAPI takes to find it. */
    public static BaseRuntimeElementDefinition<?> definitionOf(Base element) {
        var known = DEFINITIONS.get(element.getClass());
        if (known == null) {
            FhirContext fhir = FhirContext.forR4Cached();
            known = element instanceof Resource resource
                    ? fhir.getResourceDefinition(resource)
                    : fhir.getElementDefinition(element.getClass());
            DEFINITIONS.put(element.getClass(), known);
        }
        return known;
    }

    /** Visits an element and everything in it, in FHIR's order. */
    public static void visit(Base element, Consumer<Base> visitor) {
        visitor.accept(element);
        if (!(element instanceof PrimitiveType<?> primitive) || primitive.hasExtension()) {
            List<Child> children = of(element);
            for (int i = 0; i < children.size(); i++) {
                for (Base value : children.get(i).in(element)) {
                    if (value != null) {
                        visit(value, visitor);
                    }
                }
            }
        }
    }

    /** Unlike HAPI's getters, this adds no empty element. A value may be null. */
    public Base[] in(Base element) {
        return requireNonNullElse(element.getProperty(name.hashCode(), name, false), NONE);
    }

    private static List<Child> describe(Base element) {
        return element.children().stream()
                .map(property -> new Child(
                        property.getName().replace("[x]", "").intern(),
                        property.getName().endsWith("[x]"),
                        property.isList()))
                .toList();
    }
}
