package au.bowerbird.validation.fhirpath;

import au.bowerbird.validation.tree.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.hl7.fhir.r4.fhirpath.ExpressionNode;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.Group;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.StringType;

/** Compiles HAPI FHIR's syntax tree. An unsupported step matters only if an evaluation reaches it. */
final class PathCompiler {
    private PathCompiler() {}

    static Expression compile(ExpressionNode first) {
        Expression result = path(first, true);
        for (ExpressionNode left = first; left.getOperation() != null; left = left.getOpNext()) {
            ExpressionNode right = left.getOpNext();
            result = switch (left.getOperation()) {
                case Is -> Operators.is(result, right.getInner() == null ? right.getName() : "");
                case As -> Operators.as(result, right.getInner() == null ? right.getName() : "");
                default -> Operators.compile(left.getOperation(), result, path(right, true));};
        }
        return result;
    }

    private static Expression path(ExpressionNode node, boolean atStart) {
        Expression step =
                switch (node.getKind()) {
                    case Name -> name(node.getName(), atStart);
                    case Function -> Functions.compile(node);
                    case Constant -> constant(node.getConstant());
                    case Group -> atStart ? compile(node.getGroup()) : Expression.UNSUPPORTED;
                    case Unary -> Expression.UNSUPPORTED;
                };
        if (node.getInner() == null) {
            return step;
        }
        Expression rest = path(node.getInner(), false);
        return (focus, self) -> rest.on(step.on(focus, self), self);
    }

    private static Expression name(String name, boolean atStart) {
        if (atStart && name.equals("$this")) {
            return (focus, self) -> List.of(self);
        }
        if (!Character.isLowerCase(name.charAt(0))) {
            return Expression.UNSUPPORTED;
        }
        return (focus, self) -> {
            List<Object> found = new ArrayList<>(2);
            for (int i = 0; i < focus.size(); i++) {
                addChildren(focus.get(i), name, found);
            }
            return found;
        };
    }

    private static void addChildren(Object item, String name, List<Object> found) {
        if (!(item instanceof Node element) || (element.isPrimitive() && name.equals("value"))) {
            throw new Unsure();
        }
        for (int i = 0; i < element.childCount(); i++) {
            Node child = element.childAt(i);
            if (name.startsWith(child.name())) {
                String suffix = name.substring(child.name().length());
                // A choice also answers to its typed name, as in valueQuantity.
                if (suffix.isEmpty()) {
                    found.add(child);
                } else if (suffix.equalsIgnoreCase(child.type())) {
                    throw new Unsure();
                }
            }
        }
    }

    private static Expression constant(Base constant) {
        List<Object> value;
        if (constant instanceof StringType text && text.hasValue()) {
            value = List.of(text.getValue());
        } else if (constant instanceof IntegerType integer) {
            value = List.of(integer.getValue());
        } else if (constant instanceof BooleanType truth) {
            value = Values.of(truth.booleanValue());
        } else {
            return Expression.UNSUPPORTED;
        }
        return (focus, self) -> value;
    }
}
