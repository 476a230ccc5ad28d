package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What the deployment tests ask of a cluster. */
record ClusterWatch(Rest rest) {
    private static final Pattern REPLACED = Pattern.compile("(?m)^\\S+ Replacing (.*)$");

    /** The nodes that a run of {@code rolling-upgrade} says it replaced, in order. */
    static List<String> replacedIn(String output) {
        return REPLACED.matcher(output).results().map(match -> match.group(1)).toList();
    }

    void awaitGreen(int nodes) {
        awaitHealth("wait_for_status=green&wait_for_no_relocating_shards=true&wait_for_nodes=" + nodes);
    }

    void awaitNodes(int nodes) {
        awaitHealth("wait_for_nodes=" + nodes);
    }

    private void awaitHealth(String conditions) {
        Eventually.holds(() -> rest.ok("GET", "/_cluster/health?timeout=5s&" + conditions));
    }

    String masterLeader() {
        return Eventually.gives(() -> rest.ok("GET", "/_cat/cluster_manager?format=json")
                .at("/0/node")
                .asText());
    }

    String leaderOfFirstShard(String index) {
        return rest.ok("GET", "/_cat/shards/" + index + "?format=json")
                .valueStream()
                .filter(copy -> copy.path("prirep").asText().equals("p"))
                .map(copy -> copy.path("node").asText())
                .findFirst()
                .orElseThrow();
    }

    /** Each live node's version, by its name. */
    Map<String, String> versions() {
        return rest.ok("GET", "/_nodes")
                .path("nodes")
                .valueStream()
                .collect(Collectors.toMap(
                        node -> node.path("name").asText(),
                        node -> node.path("kindred_version").asText()));
    }

    int featureLevel() {
        return rest.ok("GET", "/_nodes").path("feature_level").asInt();
    }

    JsonNode settings() {
        return rest.ok("GET", "/_cluster/settings?flat_settings=true").path("persistent");
    }

    void assertRuns(Release release, int nodes) {
        awaitGreen(nodes);
        Eventually.holds(() -> {
            assertThat(versions().values()).hasSize(nodes).containsOnly(release.version());
            assertThat(featureLevel()).isEqualTo(release.featureLevel());
        });
    }
}
