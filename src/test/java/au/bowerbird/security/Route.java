package au.bowerbird.security;

import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A method and a path that the service answers, with 1 for each of the path's parameters. */
record Route(String method, String path) {
    /** Found from the annotations, so that a new route is tested without being listed. */
    static List<Route> all() {
        var sources = Paths.get("src/main/java");
        try (var files = Files.walk(sources)) {
            return files.map(file -> sources.relativize(file).toString())
                    .filter(name -> name.matches("[\\w/]+\\.java"))
                    .flatMap(name -> methodsOf(name.replaceFirst("\\.java$", "").replace('/', '.')))
                    .flatMap(Route::servedBy)
                    .distinct()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Stream<Method> methodsOf(String className) {
        try {
            return Stream.of(Class.forName(className, false, Route.class.getClassLoader())
                    .getDeclaredMethods());
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Stream<Route> servedBy(Method method) {
        return Stream.of(method.getAnnotations())
                .map(annotation -> annotation.annotationType().getAnnotation(HttpMethod.class))
                .filter(Objects::nonNull)
                .map(verb -> of(verb.value(), path(method.getDeclaringClass()) + path(method)));
    }

    private static Route of(String method, String template) {
        var path = template.replaceAll("\\{([^{}]|\\{[^}]*})*}", "1").replaceAll("/+", "/");
        return new Route(method, path.replaceFirst("(?<=.)/$", ""));
    }

    private static String path(AnnotatedElement element) {
        var path = element.getAnnotation(Path.class);
        return "/" + (path == null ? "" : path.value());
    }
}
