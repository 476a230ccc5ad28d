package dev.kindred.aggregations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every kind of the gRPC API is read from JSON, collected by a shard, merged and written. A new kind needs a row here. */
class AggregationKindsTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("aggregation-kinds");
    private static final Rest REST = EmbeddedCluster.lone().rest();

    /** Each row has a kind, its options, the type of its result under {@code typed_keys}, and where it must stand. */
    private static final String KINDS = """
            children         | {'type': 'b'}                                              | children                 | top
            parent           | {'type': 'b'}                                              | parent                   | top
            nested           | {'path': 'parts'}                                          | nested                   | top
            reverse_nested   | {}                                                         | reverse_nested           | nested
            filter           | {'match_all': {}}                                          | filter                   | top
            missing          | {'field': 'n'}                                             | missing                  | top
            global           | {}                                                         | global                   | top
            terms            | {'field': 'n'}                                             | lterms                   | top
            multi_terms      | {'terms': [{'field': 'n'}, {'field': 'at'}]}               | multi_terms              | top
            rare_terms       | {'field': 'n'}                                             | lrareterms               | top
            histogram        | {'field': 'n', 'interval': 1}                              | histogram                | top
            date_histogram   | {'field': 'at', 'calendar_interval': 'day'}                | date_histogram           | top
            range            | {'field': 'n', 'ranges': [{'to': 2}]}                      | range                    | top
            date_range       | {'field': 'at', 'ranges': [{'to': 'now'}]}                 | date_range               | top
            filters          | {'filters': [{'match_all': {}}]}                           | filters                  | top
            composite        | {'sources': [{'n': {'terms': {'field': 'n'}}}]}            | composite                | top
            geohash_grid     | {'field': 'spot'}                                          | geohash_grid             | top
            geotile_grid     | {'field': 'spot'}                                          | geotile_grid             | top
            geo_distance     | {'field': 'spot', 'origin': '1,2', 'ranges': [{'to': 2}]}  | geo_distance             | top
            geo_bounds       | {'field': 'spot'}                                          | geo_bounds               | top
            geo_centroid     | {'field': 'spot'}                                          | geo_centroid             | top
            min              | {'field': 'n'}                                             | min                      | top
            max              | {'field': 'n'}                                             | max                      | top
            sum              | {'field': 'n'}                                             | sum                      | top
            avg              | {'field': 'n'}                                             | avg                      | top
            value_count      | {'field': 'n'}                                             | value_count              | top
            stats            | {'field': 'n'}                                             | stats                    | top
            extended_stats   | {'field': 'n'}                                             | extended_stats           | top
            weighted_avg     | {'value': {'field': 'n'}, 'weight': {'field': 'n'}}        | weighted_avg             | top
            cardinality      | {'field': 'n'}                                             | cardinality              | top
            percentiles      | {'field': 'n'}                                             | tdigest_percentiles      | top
            percentile_ranks | {'field': 'n', 'values': [1]}                              | tdigest_percentile_ranks | top
            top_hits         | {}                                                         | top_hits                 | top
            min_bucket       | {'buckets_path': 'series>_count'}                          | bucket_metric_value      | top
            max_bucket       | {'buckets_path': 'series>_count'}                          | bucket_metric_value      | top
            sum_bucket       | {'buckets_path': 'series>_count'}                          | simple_value             | top
            avg_bucket       | {'buckets_path': 'series>_count'}                          | simple_value             | top
            stats_bucket     | {'buckets_path': 'series>_count'}                          | stats_bucket             | top
            cumulative_sum   | {'buckets_path': '_count'}                                 | simple_value             | series
            derivative       | {'buckets_path': '_count'}                                 | derivative               | series
            bucket_sort      | {'size': 2}                                                | none                     | series
            """;

    @BeforeAll
    static void load() {
        REST.ok("PUT", "/" + INDEX, json("""
                {'mappings': {'properties': {'kin': {'type': 'join', 'relations': {'a': 'b'}},
                 'n': {'type': 'long'}, 'at': {'type': 'date'}, 'spot': {'type': 'geo_point'}, 'parts': {'type': 'nested'}}}}"""));
        REST.ok("PUT", "/" + INDEX + "/_doc/1", json("{'kin': 'a', 'n': 1, 'at': '2021-01-01', 'spot': '1,2'}"));
        REST.ok("PUT", "/" + INDEX + "/_doc/2?refresh=true", json("{'kin': 'a', 'n': 2, 'at': '2021-01-02'}"));
    }

    @AfterAll
    static void deleteIndex() {
        REST.ok("DELETE", "/" + INDEX);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KIND_NOT_SET")
    void answersUnderItsTypedKey(Aggregation.KindCase kind) {
        String name = kind.name().toLowerCase(Locale.ROOT);
        List<String> row = KINDS.lines()
                .map(Splitter.on('|').trimResults()::splitToList)
                .filter(cells -> cells.getFirst().equals(name))
                .findAny()
                .orElseThrow(() -> new AssertionError("no row for " + name));
        String asked = "'it': {'%s': %s}".formatted(name, row.get(1));
        String series = "'series': {'histogram': {'field': 'n', 'interval': 1}, 'aggs': {%s}}";
        JsonNode siblings = switch (row.get(3)) {
            case "nested" ->
                aggregate("'in': {'nested': {'path': 'parts'}, 'aggs': {" + asked + "}}")
                        .at("/nested#in");
            case "series" -> aggregate(series.formatted(asked)).at("/histogram#series/buckets/1");
            default -> aggregate(series.formatted("") + ", " + asked);
        };
        assertThat(siblings.isObject()).isTrue();
        assertThat(siblings.properties().stream().map(Map.Entry::getKey).filter(key -> key.endsWith("#it")))
                .isEqualTo(row.get(2).equals("none") ? List.of() : List.of(row.get(2) + "#it"));
    }

    private static JsonNode aggregate(String aggregations) {
        return REST.ok(
                        "POST",
                        "/" + INDEX + "/_search?typed_keys=true",
                        json("{'size': 0, 'aggs': {" + aggregations + "}}"))
                .get("aggregations");
    }

    private static String json(String text) {
        return text.replace('\'', '"');
    }
}
