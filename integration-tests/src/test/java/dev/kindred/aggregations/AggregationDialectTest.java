package dev.kindred.aggregations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The shapes of answers, the options that the model test does not draw, and refusals. */
class AggregationDialectTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("aggregation-dialect");
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String REVIEWED =
            "'query': {'has_child': {'type': 'review', 'query': {'range': {'stars': {'gte': 2}}}, '_scope': 'good'}}";

    @BeforeAll
    static void load() {
        REST.ok("PUT", "/" + INDEX, json("""
                {'settings': {'number_of_shards': 2}, 'mappings': {'properties': {
                  'kin': {'type': 'join', 'relations': {'item': 'review'}}, 'stars': {'type': 'integer'}, 'text': {'type': 'text'},
                  'lang': {'type': 'keyword'}, 'at': {'type': 'date'}, 'sold': {'type': 'boolean'}, 'price': {'type': 'float'}}}}"""));
        REST.ok("POST", "/" + INDEX + "/_bulk?refresh=true", json("""
                {'index': {'_id': 'a'}}
                {'kin': 'item', 'sold': true, 'price': 0.7}
                {'index': {'_id': 'b'}}
                {'kin': 'item', 'sold': false, 'price': 3}
                {'index': {'_id': 'a1', 'routing': 'a'}}
                {'kin': {'name': 'review', 'parent': 'a'}, 'stars': 5, 'lang': 'en', 'at': '2021-01-31T23:30:00Z'}
                {'index': {'_id': 'a2', 'routing': 'a'}}
                {'kin': {'name': 'review', 'parent': 'a'}, 'stars': 1, 'lang': 'en', 'at': '2021-04-10'}
                {'index': {'_id': 'b1', 'routing': 'b'}}
                {'kin': {'name': 'review', 'parent': 'b'}, 'stars': 2, 'lang': 'fi', 'at': '2021-04-20'}
                {'index': {'_id': 'b2', 'routing': 'b'}}
                {'kin': {'name': 'review', 'parent': 'b'}, 'stars': 4}
                """));
    }

    @AfterAll
    static void deleteIndex() {
        REST.ok("DELETE", "/" + INDEX);
    }

    @Test
    void fillsTheGapsOfADateHistogramInItsZoneAndRunsPipelinesOverThem() {
        assertAnswer("""
                {'date_histogram': {'field': 'at', 'calendar_interval': 'month', 'time_zone': 'Europe/Helsinki', 'format': 'MM XXX'},
                 'aggs': {'change': {'derivative': {'buckets_path': 'total'}}, 'total': {'cumulative_sum': {'buckets_path': 'stars'}},
                          'stars': {'sum': {'field': 'stars'}}}}""", """
                {'buckets': [
                  {'key_as_string': '02 +02:00', 'key': 1612130400000, 'doc_count': 1, 'total': {'value': 5.0}, 'stars': {'value': 5.0}},
                  {'key_as_string': '03 +02:00', 'key': 1614549600000, 'doc_count': 0, 'change': {'value': null}, 'total': {'value': 5.0}, 'stars': {'value': 0.0}},
                  {'key_as_string': '04 +03:00', 'key': 1617224400000, 'doc_count': 2, 'change': {'value': null}, 'total': {'value': 8.0}, 'stars': {'value': 3.0}}]}""");
    }

    @Test
    void ordersTermsThroughAJoin() {
        assertAnswer("""
                {'terms': {'field': 'sold', 'size': 1, 'shard_size': 1, 'order': {'reviews>best': 'desc'}},
                 'aggs': {'reviews': {'children': {'type': 'review'}, 'aggs': {'best': {'max': {'field': 'stars'}}}}}}""", """
                {'doc_count_error_upper_bound': -1, 'sum_other_doc_count': 1, 'buckets': [
                  {'key_as_string': 'true', 'key': 1, 'doc_count': 1, 'reviews': {'doc_count': 2, 'best': {'value': 5.0}}}]}""");
    }

    @Test
    void keepsTermsThatNoMatchHoldsOnlyWhenAsked() {
        assertAnswer(
                "{'filter': {'term': {'stars': 2}}, 'aggs': {'t': {'terms': {'field': 'lang', 'min_doc_count': 0, 'missing': 'none', 'exclude': 'n.*'}}}}",
                """
                {'doc_count': 1, 't': {'doc_count_error_upper_bound': 0, 'sum_other_doc_count': 0,
                  'buckets': [{'key': 'fi', 'doc_count': 1}, {'key': 'en', 'doc_count': 0}]}}""");
    }

    @Test
    void combinesTermsAndSortsTheFinishedBuckets() {
        assertAnswer("""
                {'multi_terms': {'terms': [{'field': 'kin#item'}, {'field': 'lang'}]},
                 'aggs': {'low': {'min': {'field': 'stars'}}, 's': {'bucket_sort': {'sort': [{'low': 'desc'}], 'size': 1}}}}""", """
                {'doc_count_error_upper_bound': 0, 'sum_other_doc_count': 0, 'buckets': [
                  {'key': ['b', 'fi'], 'key_as_string': 'b|fi', 'doc_count': 1, 'low': {'value': 2.0}}]}""");
    }

    @Test
    void rareTermsComeRarestFirstAndTakeTheOptionsOfTerms() {
        assertAnswer(
                "{'rare_terms': {'field': 'lang', 'precision': 0.01}}", "{'buckets': [{'key': 'fi', 'doc_count': 1}]}");
        assertAnswer(
                "{'rare_terms': {'field': 'lang', 'max_doc_count': 3, 'missing': 'da'}}",
                "{'buckets': [{'key': 'fi', 'doc_count': 1}, {'key': 'en', 'doc_count': 2}, {'key': 'da', 'doc_count': 3}]}");
        assertAnswer(
                "{'rare_terms': {'field': 'lang', 'max_doc_count': 3, 'include': '..', 'exclude': ['fi']}}",
                "{'buckets': [{'key': 'en', 'doc_count': 2}]}");
        assertAnswer(
                "{'rare_terms': {'field': 'at', 'format': 'yyyy-MM-dd', 'include': ['2021-04-10']}}",
                "{'buckets': [{'key_as_string': '2021-04-10', 'key': 1618012800000, 'doc_count': 1}]}");
        assertAnswer("{'rare_terms': {'field': 'unmapped'}}", "{'buckets': []}");
    }

    @Test
    void rangesAreSortedAndNamedByTheirBounds() {
        assertAnswer(
                "{'range': {'field': 'price', 'keyed': true, 'ranges': [{'from': 3}, {'to': 3}]}, 'meta': {'n': 1}}",
                "{'meta': {'n': 1}, 'buckets': {'*-3.0': {'to': 3.0, 'doc_count': 1}, '3.0-*': {'from': 3.0, 'doc_count': 1}}}");
    }

    @Test
    void aListedTermEqualsTheFloatThatItSpells() {
        assertAnswer(
                "{'terms': {'field': 'price', 'exclude': [0.7]}}",
                "{'doc_count_error_upper_bound': 0, 'sum_other_doc_count': 0, 'buckets': [{'key': 3.0, 'doc_count': 1}]}");
    }

    @Test
    void bucketSortDropsOnlyBucketsThatHaveNothingToSortBy() {
        String request =
                "{'histogram': {'field': 'stars', 'interval': 3, 'extended_bounds': {'min': -1}}, 'aggs': {'n': {'max': {'field': 'stars'}}, 's': {'bucket_sort': {'sort': %s}}}}";
        String filled =
                "{'key': 0.0, 'doc_count': 2, 'n': {'value': 2.0}}, {'key': 3.0, 'doc_count': 2, 'n': {'value': 5.0}}";

        assertAnswer(request.formatted("['n']"), "{'buckets': [" + filled + "]}");
        assertAnswer(
                request.formatted("['n', '_key']"),
                "{'buckets': [" + filled + ", {'key': -3.0, 'doc_count': 0, 'n': {'value': null}}]}");
    }

    @Test
    void metricsOfNoValuesAreNull() {
        assertAnswer(
                "{'stats': {'field': 'unmapped'}}", "{'count': 0, 'min': null, 'max': null, 'avg': null, 'sum': 0.0}");
        assertAnswer("{'percentiles': {'field': 'unmapped', 'percents': [50]}}", "{'values': {'50.0': null}}");
        assertAnswer(
                "{'percentiles': {'field': 'stars', 'percents': [0, 100]}}", "{'values': {'0.0': 1.0, '100.0': 5.0}}");
        assertAnswer(
                "{'weighted_avg': {'value': {'field': 'stars'}, 'weight': {'field': 'price'}}}", "{'value': null}");
    }

    @Test
    void typedKeysNameTheKindOfEachResult() {
        JsonNode answer = REST.ok("POST", "/" + INDEX + "/_search?typed_keys=true", json("""
                {'aggs': {'a': {'terms': {'field': 'lang'}}, 'b': {'terms': {'field': 'stars'}}, 'c': {'terms': {'field': 'price'}},
                          'd': {'max_bucket': {'buckets_path': 'a>_count'}}, 'e': {'children': {'type': 'review'}}}}"""))
                .get("aggregations");

        assertThat(answer.fieldNames())
                .toIterable()
                .containsExactly("sterms#a", "lterms#b", "dterms#c", "bucket_metric_value#d", "children#e");
        assertThat(answer.get("bucket_metric_value#d")).isEqualTo(Rest.parse(json("{'value': 2.0, 'keys': ['en']}")));
    }

    @Test
    void facetsHaveTheShapesOfElasticsearchOneAndRunOverScopes() {
        JsonNode answer = REST.search(INDEX, json("{" + REVIEWED + """
                , 'aggs': {'n': {'value_count': {'field': 'stars'}, 'scope': 'good'}}, 'facets': {
                  't': {'terms': {'field': 'lang', 'size': 1}, 'scope': 'good'},
                  'r': {'range': {'field': 'stars', 'ranges': [{'from': 3}, {'to': 2}]}, 'scope': 'good'},
                  'h': {'histogram': {'field': 'stars', 'interval': 2}, 'global': true, 'facet_filter': {'term': {'lang': 'en'}}},
                  's': {'statistical': {'field': 'stars'}, 'global': true}}}"""));

        assertThat(answer.get("aggregations")).isEqualTo(Rest.parse(json("{'n': {'value': 3}}")));
        assertThat(answer.get("facets")).isEqualTo(Rest.parse(json("""
                {'t': {'_type': 'terms', 'missing': 1, 'total': 2, 'other': 1, 'terms': [{'term': 'en', 'count': 1}]},
                 'r': {'_type': 'range', 'ranges': [
                   {'from': 3.0, 'count': 2, 'min': 4.0, 'max': 5.0, 'total_count': 2, 'total': 9.0, 'mean': 4.5},
                   {'to': 2.0, 'count': 0, 'total_count': 0, 'total': 0.0, 'mean': 0.0}]},
                 'h': {'_type': 'histogram', 'entries': [{'key': 0, 'count': 1}, {'key': 4, 'count': 1}]},
                 's': {'_type': 'statistical', 'count': 4, 'total': 12.0, 'min': 1.0, 'max': 5.0, 'mean': 3.0,
                       'sum_of_squares': 46.0, 'variance': 2.5, 'std_deviation': 1.5811388300841898}}""")));
    }

    @Test
    void anAliasThatFiltersJoinsFiltersTheChildren() {
        String alias = INDEX + "-finnish";
        REST.ok(
                "PUT",
                "/" + INDEX + "/_alias/" + alias,
                json("{'filter': {'bool': {'must_not': {'term': {'lang': 'en'}}}}, 'filter_joins': true}"));

        JsonNode answer =
                REST.search(alias, json("{'aggs': {'c': {'children': {'type': 'review'}}, 'g': {'global': {}}}}"));

        assertThat(answer.get("aggregations"))
                .isEqualTo(Rest.parse(json("{'c': {'doc_count': 2}, 'g': {'doc_count': 4}}")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'avg': {'script': 'doc.stars'}}                                         | [script]
            {'geohex_grid': {'field': 'at'}}                                         | [geohex_grid]
            {'terms': {'field': 'lang', 'sise': 3}}                                  | [sise]
            {'terms': {'field': 'text'}}                                             | keyword
            {'max': {'field': 'lang'}}                                               | needs numbers
            {'terms': {'field': 'lang', 'order': {'best': 'desc'}}}                  | no aggregation [best]
            {'max': {'field': 'stars'}, 'scope': 'none'}                             | scope [none]
            {'derivative': {'buckets_path': '_count'}}                               | inside a [histogram]
            {'date_histogram': {'field': 'at', 'fixed_interval': '1s'}}              | too many buckets
            {'histogram': {'field': 'stars', 'interval': 1e-300}}                    | too many buckets
            {'rare_terms': {'field': 'price'}}                                       | floating-point
            {'rare_terms': {'field': 'lang', 'max_doc_count': 0}}                    | from 1 to 100
            {'rare_terms': {'field': 'lang', 'max_doc_count': 101}}                  | from 1 to 100
            {'rare_terms': {'field': 'lang', 'precision': 0}}                        | at least 0.00001
            {'rare_terms': {'field': 'lang', 'size': 3}}                             | [size]
            {'top_hits': {'size': 101}}                                              | allows 100
            """)
    void refusesAndNamesTheCause(String aggregation, String cause) {
        assertRefused(aggregation, cause);
    }

    @Test
    void refusesTreesThatAreTooDeepOrMultiplyTooFar() {
        assertRefused(nest("'filter': {'match_all': {}}", 21), "at most 20 deep");
        assertRefused(nest("'range': {'field': 'stars', 'ranges': [{}, {}, {}, {}, {}, {}]}", 15), "too many buckets");
    }

    private static String nest(String kind, int depth) {
        return ("{" + kind + ", 'aggs': {'a': ").repeat(depth - 1) + "{" + kind + "}" + "}}".repeat(depth - 1);
    }

    private static void assertRefused(String aggregation, String cause) {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", json("{'aggs': {'a': " + aggregation + "}}"));

        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.reason()).contains(cause);
    }

    private static void assertAnswer(String aggregation, String expected) {
        JsonNode answer = REST.search(INDEX, json("{'size': 0, 'aggs': {'a': " + aggregation + "}}"));

        assertThat(answer.at("/aggregations/a")).isEqualTo(Rest.parse(json(expected)));
    }

    private static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }
}
