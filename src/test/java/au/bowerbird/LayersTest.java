package au.bowerbird;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
    /** A package may import only those before it. docs/architecture.md says what each is for. */
    private static final List<String> ORDER = List.of(
            "change",
            "fhir",
            "source",
            "meaning",
            "unpacking",
            "hl7",
            "table",
            "record",
            "inspection",
            "validation",
            "ledger",
            "portrait",
            "care",
            "merge",
            "pipeline",
            "convert",
            "logging",
            "settings",
            "journal",
            "security",
            "intake",
            "files",
            "delivery",
            "service",
            "monitor",
            "ops",
            "console",
            "cli");

    private static final String[] PURE = Stream.of(
                    "change", "meaning", "hl7", "ledger", "portrait", "care", "merge", "pipeline")
            .map(LayersTest::packageOf)
            .toArray(String[]::new);
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("au.bowerbird");

    @Test
    void importsPointOneWay() {
        slices().matching("au.bowerbird.(*)..").should().beFreeOfCycles().check(CLASSES);
        for (int i = 0; i < ORDER.size() - 1; i++) {
            String[] later = ORDER.subList(i + 1, ORDER.size()).stream()
                    .map(LayersTest::packageOf)
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage(packageOf(ORDER.get(i)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CLASSES);
        }
    }

    @Test
    void theFastValidatorIsALibrary() {
        String[] library = Stream.of("fast", "fhirpath", "tree", "definitions")
                .map(part -> packageOf("validation." + part))
                .toArray(String[]::new);
        String[] rest = ORDER.stream()
                .filter(subject -> !subject.matches("fhir|validation"))
                .map(LayersTest::packageOf)
                .toArray(String[]::new);

        noClasses()
                .that()
                .resideInAnyPackage(library)
                .should()
                .dependOnClassesThat(resideInAnyPackage(rest)
                        .or(resideInAnyPackage("au.bowerbird.validation"))
                        .and(not(simpleName("Internal"))))
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAnyPackage(rest)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(library)
                .check(CLASSES);
    }

    @Test
    void aNameBelongsToOneType() {
        var byName = CLASSES.stream()
                .filter(type -> type.isTopLevelClass()
                        && !type.isAnnotatedWith(Deprecated.class)
                        && !type.getSimpleName().equals("package-info"))
                .map(type -> type.getSimpleName());

        assertThat(byName).doesNotHaveDuplicates();
    }

    @Test
    void everyPackageHasItsPlace() {
        assertThat(CLASSES.getPackage("au.bowerbird").getSubpackages())
                .extracting(subject -> subject.getRelativeName())
                .containsExactlyInAnyOrderElementsOf(ORDER);
    }

    @Test
    void mappingAndMergingUseNoFrameworkDatabaseNetworkOrClock() {
        noClasses()
                .that()
                .resideInAnyPackage(PURE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.camel..",
                        "io.quarkus..",
                        "jakarta..",
                        "java.sql..",
                        "org.jdbi..",
                        "java.net.http..",
                        "org.apache.http..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(java.time.Clock.class, java.net.Socket.class)
                .orShould()
                .callMethodWhere(com.tngtech.archunit.base.DescribedPredicate.describe(
                        "reads the clock", call -> call.getName().matches("now|currentTimeMillis|nanoTime")))
                .check(CLASSES);
    }

    private static String packageOf(String subject) {
        return "au.bowerbird." + subject + "..";
    }
}
