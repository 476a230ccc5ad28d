package dev.kindred.indices;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AnalyzerChangeIT {
    @Test
    void everyCopyChangesBetweenTheSameWrites() {
        EmbeddedCluster cluster = EmbeddedCluster.trio();
        String index = "/" + EmbeddedCluster.uniqueName("changed");
        String analysis = "{\"settings\": {\"analysis.analyzer.default.type\": \"TYPE\"}}";
        cluster.rest(0).ok("PUT", index + "?wait_for_active_shards=all", analysis.replace("TYPE", "whitespace"));
        cluster.rest(0).ok("PUT", index + "/_doc/old", "{\"t\": \"Tea\"}");
        cluster.rest(1).ok("POST", index + "/_close");
        cluster.rest(1).ok("PUT", index + "/_settings", analysis.replace("TYPE", "simple"));
        cluster.rest(1).ok("POST", index + "/_open");
        cluster.rest(1).ok("PUT", index + "/_doc/new?refresh=true", "{\"t\": \"Tea\"}");

        for (int node = 0; node < 3; node++) {
            for (Map.Entry<String, String> term :
                    Map.of("Tea", "old", "tea", "new").entrySet()) {
                assertThat(Rest.ids(cluster.rest(node)
                                .ok(
                                        "POST",
                                        index + "/_search?preference=_only_local",
                                        "{\"query\": {\"term\": {\"t\": \"" + term.getKey() + "\"}}}")))
                        .containsExactly(term.getValue());
            }
        }
    }
}
