package au.bowerbird.security;

import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A method and a path that the service answers, with 1 for each of the path's parameters. */
record Route(String method, String path) {
    /** Found from the annotations, so that a new route is tested without being listed. */
    static List<Route> all() {
        return new ClassFileImporter()
                .importPackages("au.bowerbird").stream()
                        .flatMap(type -> type.getMethods().stream())
                        .filter(method -> method.isMetaAnnotatedWith(HttpMethod.class))
                        .map(JavaMethod::reflect)
                        .flatMap(method -> Stream.of(method.getAnnotations())
                                .map(annotation -> annotation.annotationType().getAnnotation(HttpMethod.class))
                                .filter(Objects::nonNull)
                                .map(verb -> of(verb.value(), path(method.getDeclaringClass()) + path(method))))
                        .distinct()
                        .toList();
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
