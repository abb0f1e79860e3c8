package au.bowerbird.validation.fhirpath;

import static au.bowerbird.validation.fhirpath.Values.EMPTY;
import static au.bowerbird.validation.fhirpath.Values.FALSE;
import static au.bowerbird.validation.fhirpath.Values.TRUE;
import static au.bowerbird.validation.fhirpath.Values.integer;
import static au.bowerbird.validation.fhirpath.Values.isFalse;
import static au.bowerbird.validation.fhirpath.Values.isTrue;

import au.bowerbird.validation.tree.Node;
import java.util.List;
import java.util.function.BiFunction;
import org.hl7.fhir.r4.fhirpath.ExpressionNode.Operation;

/** The FHIRPath operators that can be compiled. Logic has three values: the empty collection is "unknown". */
final class Operators {
    private Operators() {}

    static Expression compile(Operation operation, Expression left, Expression right) {
        return switch (operation) {
            case And -> (focus, self) -> {
                List<Object> first = left.on(focus, self);
                return isFalse(first) ? FALSE : and(first, right.on(focus, self));
            };
            case Or -> (focus, self) -> {
                List<Object> first = left.on(focus, self);
                return isTrue(first) ? TRUE : or(first, right.on(focus, self));
            };
            case Implies -> (focus, self) -> {
                List<Object> first = left.on(focus, self);
                return isFalse(first) ? TRUE : or(first.isEmpty() ? EMPTY : FALSE, right.on(focus, self));
            };
            case Xor -> both(left, right, (a, b) -> isTrue(a) != isTrue(b));
            case Equals -> both(left, right, Operators::areEqual);
            case NotEquals -> both(left, right, (a, b) -> !areEqual(a, b));
            case LessThan -> both(left, right, (a, b) -> integer(a) < integer(b));
            case LessOrEqual -> both(left, right, Order::isAtMost);
            case Greater -> both(left, right, (a, b) -> integer(a) > integer(b));
            case GreaterOrEqual -> both(left, right, (a, b) -> Order.isAtMost(b, a));
            case Plus -> both(left, right, (a, b) -> integer(a) + integer(b));
            case Minus -> both(left, right, (a, b) -> integer(a) - integer(b));
            case Times -> both(left, right, (a, b) -> integer(a) * integer(b));
            case Mod -> both(left, right, Operators::mod);
            default -> Expression.UNSUPPORTED;
        };
    }

    /** Only an exact match is sure, as an element of another type may be of a subtype. */
    static Expression is(Expression left, String type) {
        return (focus, self) -> {
            if (!Values.one(left.on(focus, self), Node.class).is(type)) {
                throw new Unsure();
            }
            return TRUE;
        };
    }

    static Expression as(Expression left, String type) {
        Expression is = is(left, type);
        return (focus, self) -> isTrue(is.on(focus, self)) ? left.on(focus, self) : EMPTY;
    }

    private static List<Object> and(List<Object> trueOrUnknown, List<Object> second) {
        return isTrue(second) ? trueOrUnknown : second;
    }

    private static List<Object> or(List<Object> falseOrUnknown, List<Object> second) {
        return isFalse(second) ? falseOrUnknown : second;
    }

    /** An operator whose result is empty if either side is. */
    private static Expression both(
            Expression left, Expression right, BiFunction<List<Object>, List<Object>, Object> operator) {
        return (focus, self) -> {
            List<Object> first = left.on(focus, self);
            List<Object> second = right.on(focus, self);
            if (first.size() > 1 || second.size() > 1) {
                throw new Unsure();
            }
            return first.isEmpty() || second.isEmpty() ? EMPTY : List.of(operator.apply(first, second));
        };
    }

    private static boolean areEqual(List<Object> first, List<Object> second) {
        Object other = second.get(0);
        if (other instanceof String text) {
            return Values.string(first).equals(text);
        }
        if (other instanceof Node) {
            throw new Unsure();
        }
        return Values.one(first, other.getClass()).equals(other);
    }

    private static int mod(List<Object> dividend, List<Object> divisor) {
        if (integer(divisor) == 0) {
            throw new Unsure();
        }
        return integer(dividend) % integer(divisor);
    }
}
