package dev.kindred.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A lone has_parent is counted and ranked in ways of its own. Beside a clause that changes nothing, it is not. */
class ChildrenRankingTest {
    private static final int PORTS = 500;
    private static final int SHIPS = 8_000;
    private static final String JOIN = "{'has_parent': {'parent_type': 'port', 'query': {'term': {'coast': 'west'}}}}";

    private static TestIndex fleet;

    @BeforeAll
    static void load() {
        fleet = new TestIndex("ranked", 1, """
                {'properties': {'kin': {'type': 'join', 'relations': {'port': 'ship'}}, 'coast': {'type': 'keyword'},
                 'tons': {'type': 'long'}, 'built': {'type': 'double'}, 'masts': {'type': 'byte'},
                 'crews': {'type': 'integer'}, 'ice': {'type': 'integer'}}}""");
        Random random = new Random(1);
        for (int port = 0; port < PORTS; port++) {
            fleet.put("p" + port, "{'kin': 'port', 'coast': '%s'}".formatted(port % 4 == 0 ? "east" : "west"));
        }
        for (int ship = 0; ship < SHIPS; ship++) {
            int port = random.nextInt(PORTS + 10);
            fleet.put("s" + ship, """
                    {'kin': {'name': 'ship', 'parent': 'p%d'}, 'tons': %s, 'built': %d.5, 'masts': %d,
                     'crews': [%d, %d], 'ice': %d}""".formatted(
                            port,
                            ship % 20 == 0 ? "null" : random.nextInt(2_000) - 1_000,
                            ship,
                            random.nextInt(2),
                            random.nextInt(5_000),
                            random.nextInt(5_000),
                            random.nextInt(1_000) + (port % 4 == 0 ? 1_000 : 0)));
            if (ship % 3_000 == 2_999) {
                fleet.refresh();
            }
        }
        for (int ship = 0; ship < SHIPS; ship += 11) {
            fleet.delete("s" + ship);
        }
        fleet.refresh();
    }

    @AfterAll
    static void drop() {
        fleet.drop();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'sort': {'tons': 'desc'}",
                "'sort': [{'tons': 'asc'}, {'built': 'desc'}], 'from': 30",
                "'sort': {'tons': {'order': 'desc', 'missing': '_first'}}",
                "'sort': {'tons': {'order': 'asc', 'missing': -990}}",
                "'sort': {'built': 'desc'}, 'track_total_hits': 1000",
                "'sort': {'built': 'asc'}, 'track_total_hits': false",
                "'sort': {'built': 'asc'}, 'search_after': [4000]",
                "'sort': {'built': 'desc'}, 'track_scores': true",
                "'sort': {'masts': 'desc'}",
                "'sort': {'crews': {'order': 'desc', 'mode': 'min'}}",
                "'sort': {'ice': 'desc'}",
                "'sort': '_id', 'track_total_hits': true",
                "'sort': ['_score', 'tons']",
                "'track_total_hits': 500"
            })
    void answersAsAnyOtherQueryWould(String options) {
        String wrapped = "{'bool': {'must': " + JOIN + ", 'must_not': {'term': {'coast': 'none'}}}}";

        JsonNode expected = search(wrapped, options).path("hits");

        assertThat(search(JOIN, options).path("hits")).isEqualTo(expected);
        assertThat(expected.path("hits")).hasSize(100);
    }

    private static JsonNode search(String query, String options) {
        return fleet.search("{'size': 100, 'query': " + query + ", " + options + "}");
    }
}
