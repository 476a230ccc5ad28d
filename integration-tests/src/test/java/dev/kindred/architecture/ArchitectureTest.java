package dev.kindred.architecture;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The module rules of docs/architecture.md. */
class ArchitectureTest {
    private static final List<String> MODULES =
            List.of("proto", "runtime", "schema", "routing", "engine", "coordinator", "rest", "node", "client", "cli");
    private static final Pattern GENERATED = Pattern.compile(".*/dev/kindred/proto/(v1|internal)/.*");
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.matches(GENERATED))
            .importPackages(
                    MODULES.stream().map(module -> "dev.kindred." + module).toList());

    @ParameterizedTest
    @CsvSource({
        "proto, ''",
        "runtime, proto",
        "schema, proto",
        "routing, proto runtime schema",
        "engine, proto runtime schema routing",
        "coordinator, proto runtime schema routing",
        "rest, proto runtime",
        "client, proto",
        "node, proto runtime schema routing engine coordinator rest",
        "cli, proto runtime schema routing coordinator rest node client"
    })
    void aModuleUsesOnlyThoseBelowIt(String module, String allowed) {
        String[] forbidden = MODULES.stream()
                .filter(other ->
                        !other.equals(module) && !List.of(allowed.split(" ")).contains(other))
                .map(other -> "dev.kindred." + other + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("dev.kindred." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(forbidden)
                .check(SOURCE);
    }

    @ParameterizedTest
    @CsvSource({"org.apache.ratis.., dev.kindred.node.raft..", "org.eclipse.jetty.., dev.kindred.rest.http.."})
    void aLibraryStaysInItsPlace(String library, String home) {
        noClasses()
                .that()
                .resideOutsideOfPackage(home)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(SOURCE);
    }

    @Test
    void schemaAndRoutingDoNoInputOrOutputAndTheEngineUsesNoNetwork() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.kindred.schema..", "dev.kindred.routing..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideInAnyPackage("dev.kindred.schema..", "dev.kindred.routing..", "dev.kindred.engine..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.grpc..", "java.net.http..")
                .check(SOURCE);
    }

    @Test
    void raftKnowsNothingOfTheCoordinator() {
        noClasses()
                .that()
                .resideInAPackage("dev.kindred.node.raft..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.kindred.coordinator..")
                .check(SOURCE);
    }

    @Test
    void theDialectAndTheSdkUseOnlyThePublicApi() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.kindred.rest..", "dev.kindred.client..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.kindred.proto.internal..")
                .check(SOURCE);
    }

    /** {@link dev.kindred.runtime.threads.Background} gives the reason. */
    @Test
    void nothingRunsOnVirtualThreads() {
        noClasses()
                .should()
                .callMethodWhere(target(nameMatching(".*Virtual.*")))
                .check(SOURCE);
    }

    /** So that a name can be searched for. The SDK is exempt, since its names are chosen for its users' code. */
    @Test
    void outsideTheSdkNoClassNameStandsTwice() {
        Map<String, List<String>> packagesByName = SOURCE.stream()
                .filter(found ->
                        found.isTopLevelClass() && !found.getSimpleName().equals("package-info"))
                .filter(found -> !found.getName().startsWith("dev.kindred.client."))
                .collect(Collectors.groupingBy(
                        JavaClass::getSimpleName, Collectors.mapping(JavaClass::getPackageName, Collectors.toList())));

        assertThat(packagesByName)
                .isNotEmpty()
                .allSatisfy((name, packages) -> assertThat(packages).as(name).hasSize(1));
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.kindred.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void packagesAreNamedForTheirJobAndCheckedForNull() {
        classes()
                .should()
                .resideOutsideOfPackages("..util..", "..common..", "..impl..")
                .check(SOURCE);
        assertThat(SOURCE.stream().map(JavaClass::getPackage).distinct())
                .allMatch(found -> found.isAnnotatedWith(NullMarked.class));
    }
}
