package dev.kindred.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class MetricsTest {
    private static final String SEARCHES =
            "kindred_request_seconds_count{outcome=\"%s\",rpc=\"kindred.v1.Search/Search\"}";
    private static final String FIRST_ROUNDS = "kindred_top_children_rounds_total{round=\"first\"}";

    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("watched");

    @Test
    void theMetricsFollowTheWork() {
        rest.ok("PUT", "/" + index, """
                {"mappings": {"properties": {"family": {"type": "join", "relations": {"question": "answer"}}}}}""");
        rest.ok("PUT", "/" + index + "/_doc/q", "{\"family\": \"question\"}");
        rest.ok(
                "PUT",
                "/" + index + "/_doc/a?routing=q&refresh=true",
                "{\"family\": {\"name\": \"answer\", \"parent\": \"q\"}}");
        Map<String, Double> before = scrape();

        for (String join : List.of("has_child", "top_children")) {
            rest.search(
                    index, "{\"query\": {\"" + join + "\": {\"type\": \"answer\", \"query\": {\"match_all\": {}}}}}");
        }
        rest.call("GET", "/" + index + "-absent/_search");

        Map<String, Double> after = scrape();
        ToDoubleFunction<String> rise = prefix -> sum(after, prefix) - sum(before, prefix);
        assertThat(rise.applyAsDouble(SEARCHES.formatted("ok"))).isEqualTo(2);
        assertThat(rise.applyAsDouble(SEARCHES.formatted("index_not_found"))).isEqualTo(1);
        assertThat(rise.applyAsDouble("kindred_join_runs_total{join=\"has_child\""))
                .isEqualTo(1);
        assertThat(rise.applyAsDouble(FIRST_ROUNDS)).isEqualTo(1);
        assertThat(after.get("kindred_link_table_bytes{index=\"" + index + "\"}"))
                .isPositive();
        assertThat(after.get("kindred_raft_elections_total{group=\"masters\"}")).isPositive();
        assertThat(after)
                .containsEntry("kindred_raft_leader{group=\"" + index + "/0\"}", 1.0)
                .containsEntry("kindred_raft_apply_lag_entries{group=\"" + index + "/0\"}", 0.0)
                .containsKeys(
                        "kindred_rejections_total{reason=\"overloaded\"}",
                        "kindred_search_rejections_total{reason=\"queue\"}");
        assertThat(sum(after, "kindred_jvm_memory_used_bytes{area=\"heap\"")).isPositive();
        assertThat(after.keySet()).allMatch(series -> series.startsWith("kindred_"));

        rest.ok("DELETE", "/" + index);
        assertThat(scrape().keySet()).noneMatch(series -> series.contains(index));
    }

    @Test
    void anIndexNamedMetricsAndTheScraperBothGetThrough() throws IOException {
        rest.ok("PUT", "/metrics");
        try {
            assertThat(rest.ok("GET", "/metrics?flat_settings")
                            .at("/metrics/settings/index.provided_name")
                            .asText())
                    .isEqualTo("metrics");
            assertThat(rest.call("GET", "/_metrics").text()).contains("kindred_version");
            URLConnection prometheus =
                    URI.create(rest.url() + "/metrics").toURL().openConnection();
            prometheus.setRequestProperty("Accept", "text/plain;version=0.0.4;q=0.5,*/*;q=0.1");
            try (InputStream text = prometheus.getInputStream()) {
                assertThat(text).asString(UTF_8).contains("kindred_version");
            }
        } finally {
            rest.ok("DELETE", "/metrics");
        }
    }

    private Map<String, Double> scrape() {
        Rest.Answer answer = rest.call("GET", "/metrics");
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        return answer.text()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.toMap(
                        line -> line.substring(0, line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
    }

    private static double sum(Map<String, Double> samples, String prefix) {
        return samples.entrySet().stream()
                .filter(sample -> sample.getKey().startsWith(prefix))
                .mapToDouble(Map.Entry::getValue)
                .sum();
    }
}
