package dev.kindred.search;

import static dev.kindred.search.TestIndex.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class InnerHitsTest {
    private static TestIndex fleet;

    @BeforeAll
    static void load() {
        fleet = new TestIndex("inner", 2, """
                {'properties': {'kin': {'type': 'join', 'relations': {'port': 'ship', 'ship': 'sailor'}},
                 'tons': {'type': 'long'}, 'name': {'type': 'text'},
                 'calls': {'type': 'nested', 'properties': {'at': {'type': 'keyword'},
                  'loads': {'type': 'nested', 'properties': {'kg': {'type': 'long'}}}}}}}""")
                .put("bergen", "{'kin': 'port', 'name': 'Bergen'}")
                .put("cork", "{'kin': 'port', 'name': 'Cork'}")
                .put("wren", """
                        {'kin': {'name': 'ship', 'parent': 'bergen'}, 'tons': 900, 'calls': [
                         {'at': 'Oslo', 'loads': {'kg': 5}}, null, {'at': 'Cork', 'loads': [{'kg': 1}, {'kg': 7}]}]}""")
                .put("gull", "{'kin': {'name': 'ship', 'parent': 'bergen'}, 'tons': 300}")
                .refresh()
                .put("tern", "{'kin': {'name': 'ship', 'parent': 'bergen'}, 'tons': 600}")
                .put("ase", "{'kin': {'name': 'sailor', 'parent': 'wren'}, 'name': 'Ase the cook'}")
                .put("ulf", "{'kin': {'name': 'sailor', 'parent': 'wren'}, 'name': 'Ulf the mate'}")
                .refresh();
    }

    @AfterAll
    static void drop() {
        fleet.drop();
    }

    @Test
    void eachLevelHoldsOnlyItsOwnRelatives() {
        JsonNode ships = fleet.search("""
                {'query': {'has_child': {'type': 'ship', 'inner_hits': {}, 'query': {'has_child': {'type': 'sailor',
                 'query': {'match': {'name': {'query': 'cook', '_name': 'galley'}}},
                 'inner_hits': {'highlight': {'fields': {'name': {}}}}}}}}}""").at("/hits/hits/0/inner_hits/ship");
        JsonNode sailors = ships.at("/hits/hits/0/inner_hits/sailor");

        assertThat(Rest.ids(ships)).containsExactly("wren");
        assertThat(Rest.ids(sailors)).containsExactly("ase");
        assertThat(sailors.at("/hits/hits/0/highlight/name")).isEqualTo(tree("['Ase the <em>cook</em>']"));
        assertThat(sailors.at("/hits/hits/0/matched_queries")).isEqualTo(tree("['galley']"));
    }

    @Test
    void aShipsParentAndItsChildrenNeverMix() {
        JsonNode wren = fleet.search("""
                {'query': {'bool': {'must': [
                 {'has_parent': {'parent_type': 'port', 'query': {'match_all': {}}, 'inner_hits': {}}},
                 {'has_child': {'type': 'sailor', 'query': {'match_all': {}}, 'inner_hits': {'sort': '_id'}}}]}}}""").at("/hits/hits/0");

        assertThat(Rest.ids(wren.at("/inner_hits/port"))).containsExactly("bergen");
        assertThat(Rest.ids(wren.at("/inner_hits/sailor"))).containsExactly("ase", "ulf");
    }

    @Test
    void aHitThatMatchedThroughAnotherClauseHasEmptyInnerHits() {
        JsonNode hits = fleet.search("""
                {'sort': '_id', 'query': {'bool': {'should': [{'match': {'name': 'cork ulf'}},
                 {'has_child': {'type': 'ship', 'query': {'match_all': {}},
                  'inner_hits': {'from': 1, 'size': 1, 'sort': {'tons': 'desc'}}}}]}}}""").at("/hits/hits");

        assertThat(Rest.ids(hits.at("/0/inner_hits/ship"))).containsExactly("tern");
        assertThat(hits.at("/0/inner_hits/ship/hits/total/value").asInt()).isEqualTo(3);
        JsonNode empty = tree("{'total': {'value': 0, 'relation': 'eq'}, 'max_score': null, 'hits': []}");
        assertThat(hits.at("/1/inner_hits/ship/hits")).isEqualTo(empty);
        assertThat(hits.at("/2/inner_hits/ship/hits")).isEqualTo(empty);
    }

    @Test
    void innerHitsThatAreSortedShowScoresOnlyIfTheyTrackThem() {
        String body =
                "{'query': {'has_child': {'type': 'ship', 'query': {'match_all': {}}, 'inner_hits': {'sort': ['_score', 'tons'], 'track_scores': %b}}}}";
        String first = "/hits/hits/0/inner_hits/ship/hits/hits/0";
        JsonNode untracked = fleet.search(body.formatted(false)).at(first);

        assertThat(untracked.path("sort")).isEqualTo(tree("[1.0, 300]"));
        assertThat(untracked.path("_score").isNull()).isTrue();
        assertThat(fleet.search(body.formatted(true)).at(first + "/_score").asDouble())
                .isEqualTo(1);
    }

    @Test
    void twoUnnamedInnerHitsOnOneRelationClash() {
        String join = "{'has_child': {'type': 'ship', 'query': {'match_all': {}}, 'inner_hits': {}}}";
        for (String body : List.of("{'query': {'bool': {'should': [%s, %s]}}}", "{'query': %s, 'post_filter': %s}")) {
            Rest.Answer answer = fleet.call("POST", "_search", body.formatted(join, join));

            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.reason()).contains("inner_hits", "[ship]");
        }
    }

    @Test
    void nestedObjectsOfAParentThatSeveralHitsShareKnowTheirPlace() {
        JsonNode hits = fleet.search("""
                {'query': {'has_parent': {'parent_type': 'ship', 'inner_hits': {'_source': false}, 'query': {'nested': {
                 'path': 'calls.loads', 'query': {'range': {'calls.loads.kg': {'gt': 2}}},
                 'inner_hits': {'sort': {'calls.loads.kg': 'desc'}}}}}}}""").at("/hits/hits");

        assertThat(hits).hasSize(2).allSatisfy(sailor -> {
            JsonNode loads = sailor.at("/inner_hits/ship/hits/hits/0/inner_hits/calls.loads/hits/hits");
            assertThat(loads.findValues("_source")).containsExactly(tree("{'kg': 7}"), tree("{'kg': 5}"));
            assertThat(loads.at("/0/_id").asText()).isEqualTo("wren");
            assertThat(loads.at("/0/_nested"))
                    .isEqualTo(tree("{'field': 'calls', 'offset': 1, '_nested': {'field': 'loads', 'offset': 1}}"));
        });
    }

    @Test
    void aWindowThatIsTooLargeIsRefusedEvenIfNothingMatches() {
        Rest.Answer answer = fleet.call(
                "POST",
                "_search",
                "{'query': {'has_child': {'type': 'ship', 'query': {'match_none': {}}, 'inner_hits': {'size': 101}}}}");

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.reason()).contains("index.max_inner_result_window");
    }
}
