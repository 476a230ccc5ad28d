package dev.kindred.search;

import static dev.kindred.search.TestIndex.json;
import static dev.kindred.search.TestIndex.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Unless a test says otherwise, or joins, OpenSearch 3.9 gives the same answers. */
class DateNanosTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();

    private static TestIndex nanos;
    private static TestIndex millis;

    @BeforeAll
    static void load() {
        nanos = new TestIndex("nanos", 2, "{'properties': {'t': {'type': 'date_nanos', 'store': true}}}")
                .put("0", "{'t': '2024-05-17T08:30:00.123456789Z'}")
                .put("1", "{'t': '2024-05-17T08:30:00.123456788Z'}")
                .put("2", "{'t': '2024-05-17T08:30:00.123Z'}")
                .put("3", "{'t': '2024-05-18'}")
                .refresh()
                .put("4", "{'t': 1715934600124}")
                .put("5", "{'t': '1715934600123.5'}")
                .put("6", "{'t': ['2020-01-01T00:00:00.000000001Z', '2020-01-01T00:00:00.000000004Z']}")
                .put("7", "{}")
                .refresh();
        millis = new TestIndex("millis", 1, "{'properties': {'t': {'type': 'date'}}}")
                .put("a", "{'t': '2024-05-17T08:30:00.123Z'}")
                .put("b", "{'t': '2024-05-17T08:30:00.124Z'}")
                .refresh();
    }

    @AfterAll
    static void drop() {
        nanos.drop();
        millis.drop();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            {'term': {'t': '2024-05-17T08:30:00.123456789Z'}}; 0
            {'term': {'t': '2024-05-17T08:30:00.123Z'}}; 2
            {'term': {'t': '2024-05-17T08:30:00Z'}}; 01245
            {'term': {'t': 1715934600123}}; 0125
            {'term': {'t': '1715934600123.5'}}; 5
            {'terms': {'t': ['2024-05-17T08:30:00.123456789Z', '2024-05-18']}}; 03
            {'range': {'t': {'gt': '2024-05-17T08:30:00.123456789Z'}}}; 345
            {'range': {'t': {'lte': '2024-05-17T08:30:00.123Z'}}}; 26
            {'range': {'t': {'gt': 1715934600123}}}; 34
            {'range': {'t': {'gte': '2024-05-17T08:30:00.123456789Z||+0d'}}}; 0345
            {'range': {'t': {'lte': '1715934600', 'format': 'epoch_second'}}}; 012456
            {'range': {'t': {'gte': '2024-05-17T10:30:00.123456789', 'time_zone': '+02:00'}}}; 0345
            """)
    void queriesSeeNanoseconds(String query, String ids) {
        assertThat(String.join("", nanos.ids("{'sort': '_id', 'query': %s}".formatted(query))))
                .isEqualTo(ids);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            {}; ab62105437; 1715934600123
            {'numeric_type': 'date_nanos'}; 62a1054b37; 1577836800000000001
            {'numeric_type': 'date'}; 60125a4b37; 1577836800000
            {'numeric_type': 'double'}; 60125a4b37; 1577836800000.0
            """)
    void aNumericTypeSortsBothKindsOfDateTogether(String options, String ids, String firstKey) {
        JsonNode answer = searchBoth("{'sort': [{'t': %s}, '_id']}".formatted(options));

        assertThat(String.join("", Rest.ids(answer))).isEqualTo(ids);
        assertThat(answer.at("/hits/hits/0/sort/0")).isEqualTo(tree(firstKey));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            date_nanos; 1715934600123456788; 0
            date_nanos; '2024-05-17T08:30:00.123456788Z'; 0
            date_nanos; 1715934600123000000; 1
            date; 1715934600124; 3
            date; '2024-05-17T08:30:00.124Z'; 3
            """)
    void searchAfterCountsInTheUnitOfTheSort(String type, String after, String next) {
        JsonNode answer = searchBoth(
                "{'size': 1, 'sort': {'t': {'numeric_type': '%s'}}, 'search_after': [%s]}".formatted(type, after));

        assertThat(Rest.ids(answer)).containsExactly(next);
    }

    @ParameterizedTest
    @CsvSource({
        "strict_date_optional_time, 2024-05-17T08:30:00.123Z",
        "strict_date_optional_time_nanos, 2024-05-17T08:30:00.123456789Z",
        "epoch_millis, 1715934600123.456789",
        "HH:mm:ss.SSSSSS, 08:30:00.123456"
    })
    void theFormatDecidesHowManyDigitsAreShown(String format, String shown) {
        for (String option : List.of("fields", "docvalue_fields")) {
            JsonNode answer =
                    nanos.search("{'query': {'ids': {'values': ['0']}}, '%s': [{'field': 't', 'format': '%s'}]}"
                            .formatted(option, format));
            assertThat(answer.at("/hits/hits/0/fields/t/0").asText()).as(option).isEqualTo(shown);
        }
    }

    @Test
    void aStoredValueIsADate() {
        JsonNode answer = nanos.search("{'query': {'ids': {'values': ['0']}}, 'stored_fields': ['t']}");

        assertThat(answer.at("/hits/hits/0/fields/t")).isEqualTo(tree("['2024-05-17T08:30:00.123Z']"));
    }

    @Test
    void aggregationsSeeMilliseconds() {
        JsonNode found = searchBoth("""
                {'size': 0, 'aggs': {'max': {'max': {'field': 't'}}, 'distinct': {'cardinality': {'field': 't'}},
                 'terms': {'terms': {'field': 't'}},
                 'years': {'date_histogram': {'field': 't', 'calendar_interval': 'year', 'min_doc_count': 1}},
                 'ranges': {'date_range': {'field': 't', 'ranges': [{'from': '1960-01-01', 'to': '2024-05-17T08:30:00.123456789Z'}]}}}}""").get("aggregations");

        assertThat(found.get("max"))
                .isEqualTo(tree("{'value': 1715990400000.0, 'value_as_string': '2024-05-18T00:00:00.000Z'}"));
        assertThat(found.at("/distinct/value").asInt()).isEqualTo(4);
        assertThat(found.at("/terms/buckets/0"))
                .isEqualTo(tree("{'key': 1715934600123, 'key_as_string': '2024-05-17T08:30:00.123Z', 'doc_count': 5}"));
        assertThat(found.get("terms").findValuesAsText("doc_count")).containsExactly("5", "2", "1", "1");
        assertThat(found.get("years").findValuesAsText("key")).containsExactly("1577836800000", "1704067200000");
        assertThat(found.get("years").findValuesAsText("doc_count")).containsExactly("1", "8");
        assertThat(found.at("/ranges/buckets/0/doc_count").asInt()).isEqualTo(1);
    }

    @Test
    void aDocumentMustBeInTheRangeOfALong() {
        TestIndex index = new TestIndex("nanos", 1, """
                {'properties': {'t': {'type': 'date_nanos'}, 'lax': {'type': 'date_nanos', 'ignore_malformed': true}}}""");
        index.put("first", "{'t': '1970-01-01', 'lax': '1960-01-01'}")
                .put("last", "{'t': '2262-04-11T23:47:16.854775807Z'}")
                .refresh();

        assertThat(index.search("{'sort': 't'}").findValues("sort"))
                .containsExactly(tree("[0]"), tree("[9223372036854775807]"));
        assertThat(index.ids("{'query': {'term': {'_ignored': 'lax'}}}")).containsExactly("first");
        for (String outside : List.of("'1969-12-31T23:59:59.999999999Z'", "'2262-04-11T23:47:16.854775808Z'", "-1")) {
            Rest.Answer answer = index.call("PUT", "_doc/x", "{'t': %s}".formatted(outside));
            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.text()).contains("outside the range of [date_nanos]");
        }
        index.drop();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            {'query': {'range': {'t': {'gte': '1960-01-01'}}}}; outside the range of [date_nanos]
            {'query': {'term': {'t': 1715934600123456789}}}; outside the range of [date_nanos]
            {'sort': {'_seq_no': {'numeric_type': 'date_nanos'}}}; needs a date field
            {'collapse': {'field': 't'}}; cannot collapse on [t]
            """)
    void refuses(String search, String says) {
        Rest.Answer answer = nanos.call("POST", "_search", search);

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.reason()).contains(says);
    }

    /** OpenSearch rounds up to the last whole millisecond, and so misses this document. */
    @Test
    void roundingUpReachesTheLastNanosecond() {
        TestIndex index = new TestIndex(
                "nanos",
                1,
                "{'dynamic_templates': [{'d': {'match_mapping_type': 'date', 'mapping': {'type': 'date_nanos'}}}]}");
        index.put("late", "{'t': '2024-05-17T23:59:59.999999999Z'}").refresh();

        assertThat(index.ids(
                        "{'query': {'range': {'t': {'gt': '2024-05-17T23:59:59.999Z', 'lte': '2024-05-17||/d'}}}}"))
                .containsExactly("late");
        index.drop();
    }

    @Test
    void joinsSeeNanoseconds() {
        TestIndex traces = new TestIndex("nanos", 2, """
                {'properties': {'kin': {'type': 'join', 'relations': {'trace': 'span'}}, 't': {'type': 'date_nanos'}}}""");
        String span = "{'kin': {'name': 'span', 'parent': '%s'}, 't': '2024-05-17T08:30:00.12345678%dZ'}";
        traces.put("x", "{'kin': 'trace'}")
                .put("y", "{'kin': 'trace'}")
                .put("x1", span.formatted("x", 7))
                .put("x2", span.formatted("x", 9))
                .put("y1", span.formatted("y", 6))
                .refresh();

        JsonNode late = traces.search("""
                {'query': {'has_child': {'type': 'span', 'query': {'range': {'t': {'gt': '2024-05-17T08:30:00.123456786Z'}}},
                  'inner_hits': {'sort': {'t': 'desc'}}}},
                 'aggs': {'spans': {'children': {'type': 'span'}, 'aggs': {'last': {'max': {'field': 't'}}}}}}""");
        assertThat(Rest.ids(late)).containsExactly("x");
        assertThat(Rest.ids(late.at("/hits/hits/0/inner_hits/span"))).containsExactly("x2", "x1");
        assertThat(late.at("/aggregations/spans/last/value").asLong()).isEqualTo(1715934600123L);

        JsonNode byFirstSpan =
                traces.search("{'query': {'term': {'kin': 'trace'}}, 'sort': {'t': {'children': {'type': 'span'}}}}");
        assertThat(byFirstSpan.findValues("sort"))
                .containsExactly(tree("[1715934600123456786]"), tree("[1715934600123456787]"));

        String atSameTime = "{'sort': '_id', 'query': {'terms': {'t': {'index': '%s', 'path': 't', 'query': %s}}}}";
        assertThat(nanos.ids(atSameTime.formatted(traces.name(), "{'match_all': {}}")))
                .containsExactly("0");
        assertThat(nanos.ids(atSameTime.formatted(nanos.name(), "{'ids': {'values': ['2']}}")))
                .containsExactly("2");
        traces.drop();
    }

    private static JsonNode searchBoth(String body) {
        return REST.search(nanos.name() + "," + millis.name(), json(body));
    }
}
