package dev.kindred.aggregations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Enough terms for a segment's dictionary not to be cached, and enough members for them not to be remembered. */
class ManyTermsTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("many-terms");
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final int DOCUMENTS = 70;
    private static final int TAGS_EACH = 4_000;
    private static final int STRIDE = 1_000;

    /** Document n has the tags from n * 1000, so each tag but the first and last 3,000 is in four documents. */
    @BeforeAll
    static void load() {
        REST.ok("PUT", "/" + INDEX, """
                {"settings": {"refresh_interval": -1}, "mappings": {"properties": {"tags": {"type": "keyword", "index": false}}}}""");
        StringBuilder bulk = new StringBuilder();
        for (int n = 0; n < DOCUMENTS; n++) {
            List<String> tags = IntStream.range(n * STRIDE, n * STRIDE + TAGS_EACH)
                    .mapToObj(tag -> "t" + (100_000 + tag))
                    .toList();
            bulk.append("{\"index\": {}}\n")
                    .append(Rest.JSON.valueToTree(Map.of("n", n, "tags", tags)).toString())
                    .append('\n');
        }
        REST.ok("POST", "/" + INDEX + "/_bulk", bulk.toString());
        REST.ok("POST", "/" + INDEX + "/_forcemerge?max_num_segments=1");
        REST.ok("POST", "/" + INDEX + "/_refresh");
    }

    @AfterAll
    static void deleteIndex() {
        REST.ok("DELETE", "/" + INDEX);
    }

    @Test
    void findsTheLeadingTermsAndFillsThem() {
        JsonNode answer = REST.search(INDEX, """
                {"size": 0, "query": {"range": {"n": {"gte": 1}}}, "aggs": {"t": {
                  "terms": {"field": "tags", "size": 2, "order": {"sum": "desc"}},
                  "aggs": {"sum": {"sum": {"field": "n"}}, "least": {"min": {"field": "n"}}}}}}""");

        JsonSubset.assertHolds(answer.at("/aggregations/t"), Rest.parse("""
                {"sum_other_doc_count": 275992, "buckets": [
                  {"key": "t169000", "doc_count": 4, "sum": {"value": 270}, "least": {"value": 66}},
                  {"key": "t169001", "doc_count": 4, "sum": {"value": 270}, "least": {"value": 66}}]}"""), "t");
    }

    @Test
    void findsTheRareAmongManyCommonTerms() {
        JsonNode buckets = REST.search(INDEX, """
                {"size": 0, "aggs": {"t": {"rare_terms": {"field": "tags"}, "aggs": {"n": {"max": {"field": "n"}}}}}}""").at("/aggregations/t/buckets");

        assertThat(buckets.size()).isEqualTo(2 * STRIDE);
        JsonSubset.assertHolds(buckets.get(STRIDE), Rest.parse("""
                {"key": "t172000", "doc_count": 1, "n": {"value": 69}}"""), "t");
    }

    @Test
    void refusesMoreRareTermsThanTheLimitButGivesThemInPartitions() {
        String search = """
                {"size": 0, "aggs": {"t": {"rare_terms": {"field": "tags", "max_doc_count": 4%s}}}}""";
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", search.formatted(""));
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.reason()).contains("73000 terms are rare in all", "[partition]");

        int found = 0;
        for (int partition = 0; partition < 2; partition++) {
            String include = ", \"include\": {\"partition\": " + partition + ", \"num_partitions\": 2}";
            found += REST.search(INDEX, search.formatted(include))
                    .at("/aggregations/t/buckets")
                    .size();
        }
        assertThat(found).isEqualTo(73_000);
    }

    @Test
    void refusesMoreRareTermsThanAShardMaySend() {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", """
                {"size": 0, "aggs": {"n": {"histogram": {"field": "n", "interval": 1}, "aggs": {"t": {"rare_terms": {"field": "tags"}}}}}}""");

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.reason()).contains("280000 terms are rare on one shard");
    }

    @Test
    void refusesMoreBucketsThanTheLimit() {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", """
                {"size": 0, "aggs": {"t": {"terms": {"field": "tags", "size": 2147483647}}}}""");

        assertThat(answer.reason()).contains("too many buckets");
    }

    @Test
    void refusesADocumentWithTooManyCombinations() {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", """
                {"size": 0, "aggs": {"t": {"multi_terms": {"terms": [{"field": "tags"}, {"field": "tags"}]}}}}""");

        assertThat(answer.reason()).contains("combinations");
    }
}
