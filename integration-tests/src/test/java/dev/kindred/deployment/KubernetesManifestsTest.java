package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that the manifests agree with each other and with the product. No Kubernetes runs them here. */
class KubernetesManifestsTest {
    private static final Path FOLDER = Path.of("../deploy/kubernetes");

    private final JsonNode shared = read("node.yaml").getFirst().at("/spec/template/spec/containers/0");
    private final List<JsonNode> resources = read("kustomization.yaml")
            .getFirst()
            .path("resources")
            .valueStream()
            .flatMap(file -> read(file.asText()).stream())
            .toList();

    @Test
    void everyVariableIsAnOptionOfStart() {
        String help = Commands.run("start", "--help").ok();
        assertThat(variables().keySet())
                .isNotEmpty()
                .allSatisfy(variable -> assertThat(help)
                        .contains("--"
                                + variable.replace("KINDRED_", "")
                                        .replace('_', '-')
                                        .toLowerCase(Locale.ROOT) + "="));
    }

    @Test
    void deletesAndUpdatesRequireAQueryHereAndInCompose() {
        String variable = "KINDRED_DESTRUCTIVE_REQUIRES_QUERY";
        assertThat(variables()).containsEntry(variable, "true");
        assertThat(read("../compose.yaml")
                        .getFirst()
                        .path("x-environment")
                        .path(variable)
                        .asText())
                .isEqualTo("true");
    }

    @Test
    void theListedMastersAreThePodsOfTheMasterSet() {
        JsonNode masters = named("StatefulSet", "kindred-master").path("spec");
        String service = masters.path("serviceName").asText();
        assertThat(variables().get("KINDRED_MASTERS").split(","))
                .containsExactlyElementsOf(
                        IntStream.range(0, masters.path("replicas").asInt())
                                .mapToObj(pod -> "kindred-master-" + pod + "." + service + ":9300")
                                .toList());
        assertThat(variables().get("KINDRED_ADVERTISED_HOST")).endsWith("." + service);
        // Without either, each master would wait for the others to be ready first.
        assertThat(masters.path("podManagementPolicy").asText()).isEqualTo("Parallel");
        assertThat(named("Service", service)
                        .at("/spec/publishNotReadyAddresses")
                        .asBoolean())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"master", "data", "coordinator"})
    void aRoleLosesOnePodAtATime(String role) {
        JsonNode set = named("StatefulSet", "kindred-" + role).path("spec");
        JsonNode budget = named("PodDisruptionBudget", "kindred-" + role).path("spec");
        assertThat(set.at("/template/spec/containers/0/args/1").asText()).isEqualTo("--roles=" + role);
        assertThat(set.at("/selector/matchLabels")).isEqualTo(set.at("/template/metadata/labels"));
        assertThat(budget.path("selector")).isEqualTo(set.path("selector"));
        assertThat(budget.path("maxUnavailable").asInt()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"startupProbe", "livenessProbe", "readinessProbe"})
    void aNodeAnswersTheProbe(String probe) {
        String path = shared.path(probe).at("/httpGet/path").asText();
        assertThat(EmbeddedCluster.lone().rest(0).ok("GET", path).path("status").asText())
                .isEqualTo("up");
    }

    private Map<String, String> variables() {
        return shared.path("env")
                .valueStream()
                .collect(Collectors.toMap(
                        entry -> entry.path("name").asText(),
                        entry -> entry.path("value").asText()));
    }

    private JsonNode named(String kind, String name) {
        return resources.stream()
                .filter(resource -> resource.path("kind").asText().equals(kind)
                        && resource.at("/metadata/name").asText().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no " + kind + " called " + name));
    }

    private static List<JsonNode> read(String file) {
        try (MappingIterator<JsonNode> documents = new YAMLMapper()
                .readerFor(JsonNode.class)
                .readValues(FOLDER.resolve(file).toFile())) {
            return documents.readAll();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
