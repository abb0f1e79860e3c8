package au.bowerbird.validation.fhirpath;

import static au.bowerbird.validation.fhirpath.Values.EMPTY;

import au.bowerbird.validation.tree.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.fhirpath.ExpressionNode;

/** The FHIRPath functions that can be compiled. */
final class Functions {
    private static final Pattern DIGITS = Pattern.compile("[0-9]{1,9}");

    private Functions() {}

    static Expression compile(ExpressionNode call) {
        List<Expression> arguments =
                call.getParameters().stream().map(PathCompiler::compile).toList();
        return switch (call.getFunction()) {
            case Empty -> (focus, self) -> Values.of(focus.isEmpty());
            case Exists -> arguments.isEmpty()
                    ? (focus, self) -> Values.of(!focus.isEmpty())
                    : (focus, self) -> Values.of(!where(focus, arguments.get(0)).isEmpty());
            case Count -> (focus, self) -> List.of(focus.size());
            case Not -> (focus, self) -> focus.isEmpty() ? EMPTY : Values.of(Values.isFalse(focus));
            case Where -> (focus, self) -> where(focus, arguments.get(0));
            case All -> arguments.isEmpty()
                    ? Expression.UNSUPPORTED
                    : (focus, self) -> Values.of(where(focus, arguments.get(0)).size() == focus.size());
            case Select -> (focus, self) -> select(focus, arguments.get(0));
            case Iif -> arguments.size() == 3 ? iif(arguments) : Expression.UNSUPPORTED;
            case Extension -> (focus, self) ->
                    extensions(focus, Values.string(arguments.get(0).on(self)));
            case HasValue -> (focus, self) ->
                    Values.of(!focus.isEmpty() && primitive(focus).value() != null);
            case ToString -> (focus, self) -> focus.isEmpty() ? EMPTY : valueAsString(primitive(focus));
            case ToInteger -> onString((text, self) -> toInteger(text));
            case Length -> onString((text, self) -> List.of(text.length()));
            case StartsWith -> onString((text, self) ->
                    Values.of(text.startsWith(Values.string(arguments.get(0).on(self)))));
            case Substring -> arguments.size() == 2 ? substring(arguments) : Expression.UNSUPPORTED;
            case Matches -> matches(call.getParameters().get(0));
            default -> Expression.UNSUPPORTED;
        };
    }

    private static List<Object> where(List<Object> focus, Expression condition) {
        List<Object> kept = new ArrayList<>();
        for (Object item : focus) {
            if (Values.isTrue(condition.on(item))) {
                kept.add(item);
            }
        }
        return kept;
    }

    private static List<Object> select(List<Object> focus, Expression projection) {
        List<Object> selected = new ArrayList<>();
        for (Object item : focus) {
            selected.addAll(projection.on(item));
        }
        return selected;
    }

    private static Expression iif(List<Expression> arguments) {
        return (focus, self) -> {
            boolean condition = Values.isTrue(arguments.get(0).on(Values.one(focus, Object.class)));
            return arguments.get(condition ? 1 : 2).on(focus, self);
        };
    }

    private static List<Object> extensions(List<Object> focus, String url) {
        List<Object> found = new ArrayList<>();
        for (Object item : focus) {
            found.addAll(Values.one(List.of(item), Node.class).extensions(url));
        }
        return found;
    }

    private static Node primitive(List<Object> focus) {
        Node element = Values.one(focus, Node.class);
        if (!element.isPrimitive()) {
            throw new Unsure();
        }
        return element;
    }

    private static List<Object> valueAsString(Node element) {
        String value = element.value();
        return value == null ? EMPTY : List.of(value);
    }

    private static Expression onString(BiFunction<String, Object, List<Object>> function) {
        return (focus, self) -> focus.isEmpty() ? EMPTY : function.apply(Values.string(focus), self);
    }

    private static List<Object> toInteger(String text) {
        if (!DIGITS.matcher(text).matches()) {
            throw new Unsure();
        }
        return List.of(Integer.valueOf(text));
    }

    private static Expression substring(List<Expression> arguments) {
        return onString((text, self) -> {
            int start = Values.integer(arguments.get(0).on(self));
            int length = Values.integer(arguments.get(1).on(self));
            if (start < 0
                    || length < 1
                    || length > text.length() - start
                    || text.substring(start, start + length).isBlank()) {
                throw new Unsure();
            }
            return List.of(text.substring(start, start + length));
        });
    }

    private static Expression matches(ExpressionNode argument) {
        if (argument.getKind() != ExpressionNode.Kind.Constant
                || argument.getInner() != null
                || argument.getOperation() != null
                || !argument.getConstant().hasType("string")) {
            return Expression.UNSUPPORTED;
        }
        Pattern pattern = Pattern.compile(argument.getConstant().primitiveValue(), Pattern.DOTALL);
        return onString((text, self) -> Values.of(pattern.matcher(text).find()));
    }
}
