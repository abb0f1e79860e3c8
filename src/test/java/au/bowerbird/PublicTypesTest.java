package au.bowerbird;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Internal;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whatever was public in a release still is, with the same signature. */
class PublicTypesTest {
    private static final Path OFFERED = Path.of("src/test/resources/public-types.txt");
    private static final List<Class<?>> TYPES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("au.bowerbird").stream()
                    .<Class<?>>map(JavaClass::reflect)
                    .filter(PublicTypesTest::isOffered)
                    .toList();

    @Test
    void everyListedSignatureIsStillOffered() throws IOException {
        var signatures = TYPES.stream().flatMap(PublicTypesTest::signatures).collect(Collectors.toSet());

        assertThat(Files.readAllLines(OFFERED))
                .isNotEmpty()
                .filteredOn(line -> !signatures.contains(line))
                .isEmpty();
    }

    @Test
    void aNewPublicTypeIsListedOrMarkedInternal() throws IOException {
        assertThat(TYPES).map(PublicTypesTest::heading).isSubsetOf(Files.readAllLines(OFFERED));
    }

    private static boolean isOffered(Class<?> type) {
        return isOffered(type, type.getModifiers())
                && !type.equals(Internal.class)
                && (type.getDeclaringClass() == null || isOffered(type.getDeclaringClass()));
    }

    private static boolean isOffered(AnnotatedElement element, int modifiers) {
        return (Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers))
                && !element.isAnnotationPresent(Internal.class);
    }

    private static Stream<String> signatures(Class<?> type) {
        var members = Stream.<Executable[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods())
                .flatMap(Stream::of)
                .filter(member -> !member.isSynthetic() && isOffered(member, member.getModifiers()))
                .map(Executable::toGenericString);
        var fields = Stream.of(type.getDeclaredFields())
                .filter(field -> isOffered(field, field.getModifiers()))
                .map(field -> field.toGenericString());
        var parents = Stream.concat(
                        Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(parent -> type.getName() + " is a " + parent.getTypeName());
        return Stream.of(
                        Stream.of(heading(type)),
                        Stream.of(members, fields, parents)
                                .flatMap(Function.identity())
                                .map(PublicTypesTest::shortened))
                .flatMap(Function.identity());
    }

    private static String heading(Class<?> type) {
        return shortened(type.toGenericString());
    }

    private static String shortened(String signature) {
        return signature.replaceAll("\\b(au\\.bowerbird\\.|java\\.lang\\.|public |synchronized )", "");
    }
}
