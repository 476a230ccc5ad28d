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
import org.junit.jupiter.params.provider.ValueSource;

class SearchOptionsTest {
    private static final String MAPPINGS = """
            {'properties': {'kin': {'type': 'join', 'relations': {'shop': 'offer'}}, 'text': {'type': 'text'},
             'n': {'type': 'integer'}, 'owner': {'type': 'keyword', 'store': true}, 'day': {'type': 'date'}}}""";

    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static TestIndex spread;
    private static TestIndex whole;

    @BeforeAll
    static void load() {
        spread = fill(new TestIndex("options", 3, MAPPINGS));
        whole = fill(new TestIndex("options", 1, MAPPINGS));
    }

    private static TestIndex fill(TestIndex index) {
        for (int i = 0; i < 12; i++) {
            index.put("s" + i, "{'kin': 'shop', 'n': %d, 'owner': 'o%d', 'day': '2024-05-17'}".formatted(i, i % 3));
            index.put(
                    "o" + i,
                    "{'kin': {'name': 'offer', 'parent': 's%d'}, 'text': '%s'}"
                            .formatted(i, "ale ".repeat(i % 5) + "mug ".repeat(i) + (i == 7 ? "cask" : "")));
        }
        return index.refresh();
    }

    @AfterAll
    static void drop() {
        spread.drop();
        whole.drop();
    }

    /** Most shards lack the second word, and still count towards the statistics of its field. */
    @ParameterizedTest
    @ValueSource(strings = {"ale", "cask"})
    void globalStatisticsScoreAJoinAsOneShardWould(String word) {
        String body =
                "{'query': {'has_child': {'type': 'offer', 'score_mode': 'max', 'query': {'match': {'text': '%s'}}, 'inner_hits': {}}}}"
                        .formatted(word);
        List<JsonNode> expected = whole.search(body).findValues("_score");

        assertThat(spread.call("POST", "_search?search_type=dfs_query_then_fetch", body)
                        .json()
                        .findValues("_score"))
                .isEqualTo(expected);
        assertThat(spread.search(body).findValues("_score")).isNotEqualTo(expected);
    }

    @Test
    void totalsAreExactUpToWhatIsAsked() {
        assertThat(spread.search("{'track_total_hits': 24}").at("/hits/total"))
                .isEqualTo(tree("{'value': 24, 'relation': 'eq'}"));
        assertThat(spread.search("{'track_total_hits': 20}").at("/hits/total"))
                .isEqualTo(tree("{'value': 20, 'relation': 'gte'}"));
        assertThat(spread.search("{'track_total_hits': false}").path("hits").has("total"))
                .isFalse();
        JsonNode stopped = whole.search("{'terminate_after': 5, 'size': 0}");
        assertThat(stopped.at("/hits/total/value").asInt()).isEqualTo(5);
        assertThat(stopped.path("terminated_early").asBoolean()).isTrue();
    }

    @Test
    void aggregationsSeeMinScoreButNotThePostFilter() {
        JsonNode answer = spread.search("""
                {'query': {'function_score': {'query': {'term': {'kin': 'shop'}}, 'field_value_factor': {'field': 'n'}, 'boost_mode': 'replace'}},
                 'min_score': 6, 'post_filter': {'term': {'owner': 'o0'}}, 'aggs': {'n': {'value_count': {'field': 'n'}}}}""");

        assertThat(Rest.ids(answer)).containsExactly("s9", "s6");
        assertThat(answer.at("/aggregations/n/value").asInt()).isEqualTo(6);
    }

    @Test
    void aTimeoutGivesWhatThereIsUnlessThatIsForbidden() {
        String body = "{'timeout': '0ms', 'aggs': {'owners': {'terms': {'field': 'owner'}}}}";
        JsonNode answer = spread.search(body);

        assertThat(answer.path("timed_out").asBoolean()).isTrue();
        assertThat(answer.at("/hits/total/relation").asText()).isEqualTo("gte");
        assertThat(spread.call("POST", "_search?allow_partial_search_results=false", body)
                        .status())
                .isEqualTo(504);
    }

    @Test
    void aFailedShardFailsTheSearchUnlessPartialResultsAreAllowed() {
        TestIndex other = new TestIndex("unsortable", 1, "{}");
        String path = "/" + spread.name() + "," + other.name() + "/_search?sort=n:desc&size=1";

        assertThat(REST.call("GET", path).status()).isEqualTo(400);
        JsonNode partial = REST.ok("GET", path + "&allow_partial_search_results=true");
        assertThat(Rest.ids(partial)).containsExactly("s11");
        assertThat(partial.at("/_shards/failures/0/index").asText()).isEqualTo(other.name());
        other.drop();
    }

    @Test
    void indexBoostsMultiplyScores() {
        JsonNode hits = REST.search(
                spread.name() + "," + whole.name(),
                json("{'query': {'ids': {'values': ['s1']}}, 'indices_boost': [{'%s': 3}]}".formatted(whole.name())));

        assertThat(hits.findValuesAsText("_index")).containsExactly(whole.name(), spread.name());
        assertThat(hits.findValuesAsText("_score")).containsExactly("3.0", "1.0");
    }

    @Test
    void hitsCarryTheFieldsAskedFor() {
        JsonNode hit = spread.search("""
                {'query': {'ids': {'values': ['s4']}}, 'stored_fields': ['owner'], 'docvalue_fields': ['n', 'kin#shop'],
                 'fields': [{'field': 'd*', 'format': 'yyyy'}], 'version': true}""").at("/hits/hits/0");

        assertThat(hit.path("fields"))
                .isEqualTo(tree("{'owner': ['o1'], 'n': [4], 'kin#shop': ['s4'], 'day': ['2024']}"));
        assertThat(hit.has("_source")).isFalse();
        assertThat(hit.path("_version").asInt()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"_id, _id, s1 s10 s11", "owner, owner, s1 s10 s11 s2 s4 s5 s7 s8", "n, n, s1 s10 s11"})
    void aJoinAcrossIndicesTakesTheValuesOfEveryMatch(String field, String path, String expected) {
        String keys = "{'terms': {'%s': {'index': '%s', 'path': '%s', 'query': {'prefix': {'kin#shop': 's1'}}}}}"
                .formatted(field, spread.name(), path);
        String withOffers = "{'has_child': {'type': 'offer', 'query': {'match_all': {}}}}";

        assertThat(whole.ids("{'sort': '_id', 'query': {'bool': {'filter': [%s, %s]}}}".formatted(keys, withOffers)))
                .containsExactly(expected.split(" "));
    }

    @Test
    void anAliasCanFilterBothSidesOfJoinsAndSorts() {
        String alias = EmbeddedCluster.uniqueName("visible");
        spread.call(
                "PUT",
                "_alias/" + alias,
                "{'filter_joins': true, 'filter': {'ids': {'values': ['s1', 's2', 'o2', 'o3']}}}");

        assertThat(Rest.ids(REST.search(
                        alias, json("{'query': {'has_child': {'type': 'offer', 'query': {'match_all': {}}}}}"))))
                .containsExactly("s2");
        assertThat(REST.search(
                                alias,
                                json(
                                        "{'query': {'term': {'kin': 'shop'}}, 'sort': {'_count': {'children': {'type': 'offer'}}}}"))
                        .findValues("sort"))
                .hasToString("[[0], [1]]");
    }

    @Test
    void eachSearchOfAMultiSearchFailsAlone() {
        JsonNode responses = spread.call(
                        "POST",
                        "_msearch",
                        "\r\n{'size': 0}\r\n{'index': 'absent'}\n{}\n{'routing': 's1'}\n{'query': {'ids': {'values': ['o1']}}}")
                .json()
                .path("responses");

        assertThat(responses
                        .valueStream()
                        .map(response -> response.path("status").asInt()))
                .containsExactly(200, 404, 200);
        assertThat(responses.at("/0/hits/total/value").asInt()).isEqualTo(24);
        assertThat(responses.at("/2/_shards/total").asInt()).isEqualTo(1);
        assertThat(Rest.ids(responses.get(2))).containsExactly("o1");
    }

    @Test
    void explainFindsAChildByItsIdAlone() {
        String body = "{'query': {'has_parent': {'parent_type': 'shop', 'query': {'term': {'n': 4}}}}}";

        assertThat(spread.call("POST", "_explain/o4", body)
                        .json()
                        .path("matched")
                        .asBoolean())
                .isTrue();
        assertThat(spread.call("POST", "_explain/o5", body)
                        .json()
                        .path("matched")
                        .asBoolean(true))
                .isFalse();
        assertThat(spread.call("POST", "_explain/o99", body).status()).isEqualTo(404);
    }

    @Test
    void validateNamesWhatIsWrong() {
        assertThat(spread.call("GET", "_validate/query?q=n:4", "")
                        .json()
                        .path("valid")
                        .asBoolean())
                .isTrue();
        JsonNode invalid = spread.call(
                        "POST", "_validate/query?explain", "{'query': {'parent_id': {'type': 'loan', 'id': '1'}}}")
                .json();
        assertThat(invalid.path("valid").asBoolean(true)).isFalse();
        assertThat(invalid.at("/explanations/0/error").asText()).contains("loan");
    }

    @Test
    void aProfileSaysWhichSideAJoinRanFrom() {
        JsonNode join = whole.search(
                        "{'profile': true, 'query': {'has_child': {'type': 'offer', 'query': {'match': {'text': 'ale'}}}}}")
                .at("/profile/shards/0/joins/0");

        assertThat(join.path("type").asText()).isEqualTo("has_child");
        assertThat(join.path("side").asText()).isEqualTo("children");
        assertThat(join.path("time_in_nanos").asLong()).isPositive();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            _search           | {'from': 10000, 'size': 1}                     | index.max_result_window
            _search           | {'from': 2147483647, 'size': 2147483647}       | too large
            _search           | {'size': -1}                                   | negative
            _search           | {'sort': 'text'}                               | text
            _search           | {'sort': 'absent'}                             | absent
            _search           | {'sort': '_count'}                             | children
            _search           | {'sort': {'n': {'children': {'type': 'shop'}}}} | not a child relation
            _search           | {'sort': {'owner': {'mode': 'sum'}}}           | not numeric
            _search           | {'sort': 'n', 'search_after': [1, 2]}          | search_after
            _search           | {'sort': 'n', 'search_after': ['one']}         | search_after
            _search           | {'docvalue_fields': ['text']}                  | text
            _search           | {'slice': {'id': 0, 'max': 2}}                 | scroll
            _search           | {'suggest': {'a': {}}}                                | suggest
            _search?scroll=1m | {'size': 0}                                    | size
            _search?scroll=2d | {}                                             | 24h
            _count            | {'size': 1}                                    | size
            _msearch          | {}                                             | header line
            """)
    void aWrongRequestIsRefusedWithItsCause(String endpoint, String body, String cause) {
        Rest.Answer answer = spread.call("POST", endpoint, body);

        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.reason()).contains(cause);
    }
}
