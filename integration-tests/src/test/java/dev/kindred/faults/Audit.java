package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import dev.kindred.faults.Ledger.Document;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.ProcessCluster;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Compares every copy of an index with the others, with the ledger, and with joins worked out by brute force. */
final class Audit {
    private static final int MAX_HITS = 10_000;
    private static final int HIGH_SCORE = 60;
    private static final String HIGH = "{\"range\":{\"score\":{\"gte\":" + HIGH_SCORE + "}}}";

    private final ProcessCluster cluster;
    private final String index;

    Audit(ProcessCluster cluster, String index) {
        this.cluster = cluster;
        this.index = index;
    }

    /** Call it once the writers have stopped. A write that was in doubt may still be landing, so it looks again. */
    void check(Ledger ledger) {
        Eventually.holds(() -> ledger.check(readEqualCopies(this::checkJoins)));
    }

    /** For an index with no families and no ledger. Returns the ids that every copy holds. */
    Set<String> checkCopiesAreEqual() {
        return Eventually.gives(() -> readEqualCopies((copy, documents) -> {}).keySet());
    }

    private Map<String, Document> readEqualCopies(BiConsumer<ShardCopy, Map<String, Document>> checkCopy) {
        cluster.running().getFirst().rest().ok("POST", "/" + index + "/_refresh");
        Map<Integer, Map<String, String>> stampsByShard = new HashMap<>();
        Map<String, Document> all = new HashMap<>();
        for (ShardCopy copy : cluster.copies(index)) {
            Map<String, Document> documents = new HashMap<>();
            Map<String, String> stamps = new HashMap<>();
            for (JsonNode hit : search(copy, "{\"match_all\":{}}", "[\"kin\",\"score\",\"seats\"]")
                    .at("/hits/hits")) {
                Document document = Document.of(hit);
                assertThat(documents.put(document.id(), document))
                        .as("a duplicate")
                        .isNull();
                stamps.put(document.id(), document + " at " + hit.path("_primary_term") + "/" + hit.path("_seq_no"));
            }
            MapDifference<String, String> difference =
                    Maps.difference(stamps, stampsByShard.computeIfAbsent(copy.getShard(), first -> stamps));
            assertThat(difference.areEqual())
                    .as(() -> "%s/%d on %s (left) equals the first copy: %s"
                            .formatted(index, copy.getShard(), copy.getNodeName(), difference))
                    .isTrue();
            checkCopy.accept(copy, documents);
            all.putAll(documents);
        }
        return all;
    }

    private void checkJoins(ShardCopy copy, Map<String, Document> documents) {
        Set<String> highAnswers =
                idsOf(documents, document -> document.relation().equals("answer") && document.score() >= HIGH_SCORE);
        Set<String> highComments =
                idsOf(documents, document -> document.relation().equals("comment") && document.score() >= HIGH_SCORE);
        String hasHighComment = "{\"has_child\":{\"type\":\"comment\",\"query\":" + HIGH + "}}";

        checkJoin(
                copy,
                "{\"has_child\":{\"type\":\"answer\",\"query\":" + HIGH + "}}",
                parentsOf(documents, highAnswers));
        checkJoin(
                copy,
                "{\"has_child\":{\"type\":\"answer\",\"query\":" + hasHighComment + "}}",
                parentsOf(documents, parentsOf(documents, highComments)));
        checkJoin(
                copy,
                "{\"has_parent\":{\"parent_type\":\"answer\",\"query\":" + HIGH + "}}",
                idsOf(documents, document -> highAnswers.contains(document.parent())));
    }

    private void checkJoin(ShardCopy copy, String query, Set<String> expected) {
        assertThat(Rest.ids(search(copy, query, "false")).stream().sorted().toList())
                .as("%s on %s", query, copy.getNodeName())
                .isEqualTo(expected.stream().sorted().toList());
    }

    private JsonNode search(ShardCopy copy, String query, String source) {
        assertThat(copy.getState()).isEqualTo(CopyState.COPY_STATE_STARTED);
        String path =
                "/" + index + "/_search?preference=_shards:" + copy.getShard() + "%7C_only_nodes:" + copy.getNodeName();
        String body = "{\"size\":" + MAX_HITS
                + ",\"version\":true,\"seq_no_primary_term\":true,\"_source\":" + source + ",\"query\":" + query
                + "}";
        JsonNode result = cluster.node(copy.getNodeName()).rest().ok("POST", path, body);
        assertThat(result.at("/hits/hits").size()).isLessThan(MAX_HITS);
        return result;
    }

    private static Set<String> idsOf(Map<String, Document> documents, Predicate<Document> condition) {
        return documents.values().stream().filter(condition).map(Document::id).collect(Collectors.toSet());
    }

    private static Set<String> parentsOf(Map<String, Document> documents, Set<String> children) {
        return children.stream()
                .map(id -> documents.get(id).parent())
                .filter(documents::containsKey)
                .collect(Collectors.toSet());
    }
}
