package dev.kindred.search;

import static dev.kindred.search.TestIndex.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scrolls and points in time, with each request sent to another of three coordinators. */
class ScrollTest {
    private static final List<String> IDS =
            IntStream.range(100, 190).mapToObj(String::valueOf).toList();

    private static TestIndex index;
    private int requests;

    @BeforeAll
    static void load() {
        index = new TestIndex(
                EmbeddedCluster.trio().rest(),
                "scroll",
                3,
                "{'properties': {'n': {'type': 'long'}, 'text': {'type': 'text'}}}");
        IDS.forEach(id -> index.put(
                id,
                "{'n': %d, 'text': 'ale %s'}"
                        .formatted(Integer.parseInt(id) % 4, "x ".repeat(Integer.parseInt(id) % 3))));
        index.refresh();
    }

    @AfterAll
    static void drop() {
        index.drop();
    }

    @ParameterizedTest
    @ValueSource(strings = {"'sort': '_doc'", "'sort': {'n': 'desc'}, 'track_scores': true", "'track_scores': true"})
    void aScrollReturnsEveryHitOnceHoweverManyTie(String order) {
        List<String> ids = scroll("{'size': 13, 'query': {'match': {'text': 'ale'}}, %s}".formatted(order));

        assertThat(ids).containsExactlyInAnyOrderElementsOf(IDS);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 7})
    void slicesDivideTheHits(int slices) {
        List<List<String>> parts = IntStream.range(0, slices)
                .mapToObj(id -> scroll("{'size': 50, 'slice': {'id': %d, 'max': %d}}".formatted(id, slices)))
                .toList();

        assertThat(parts).noneMatch(List::isEmpty);
        assertThat(parts.stream().flatMap(List::stream)).containsExactlyInAnyOrderElementsOf(IDS);
    }

    @Test
    void aPointInTimeIgnoresLaterWritesUntilItIsClosed() {
        String id = next().ok("POST", "/" + index.name() + "/_search/point_in_time?keep_alive=5m")
                .path("pit_id")
                .asText();
        index.put("late", "{'n': 1}").refresh();
        List<String> ids = new ArrayList<>();
        String after = "";
        String search = "{'pit': {'id': '" + id + "'}, 'size': 30, 'sort': ['n', '_shard_doc']%s}";
        for (int page = 0; page < 4; page++) {
            JsonNode answer = next().ok("POST", "/_search", json(search.formatted(after)));
            ids.addAll(Rest.ids(answer));
            after = ", 'search_after': " + answer.at("/hits/hits/29/sort");
        }
        index.delete("late").refresh();

        assertThat(ids).containsExactlyInAnyOrderElementsOf(IDS);
        next().ok("DELETE", "/_search/point_in_time", json("{'pit_id': ['%s']}".formatted(id)));
        assertThat(next().call("POST", "/_search", json(search.formatted(""))).status())
                .isEqualTo(404);
    }

    @Test
    void anIdThatIsNotOneIsRefused() {
        String pit = next().ok("POST", "/" + index.name() + "/_search/point_in_time?keep_alive=1s")
                .path("pit_id")
                .asText();

        for (String id : List.of("abc", "!", "", pit)) {
            assertThat(next().call("POST", "/_search/scroll", json("{'scroll_id': '%s'}".formatted(id)))
                            .status())
                    .as(id)
                    .isEqualTo(400);
        }
    }

    private List<String> scroll(String body) {
        JsonNode page = next().ok("POST", "/" + index.name() + "/_search?scroll=5m", json(body));
        JsonNode total = page.at("/hits/total");
        String cursor =
                json("{'scroll_id': '%s'}".formatted(page.path("_scroll_id").asText()));
        List<String> ids = new ArrayList<>();
        for (; !Rest.ids(page).isEmpty(); page = next().ok("POST", "/_search/scroll", cursor)) {
            ids.addAll(Rest.ids(page));
            assertThat(page.at("/hits/total")).isEqualTo(total);
        }
        assertThat(total.path("value").asInt()).isEqualTo(ids.size());
        assertThat(next().ok("DELETE", "/_search/scroll", cursor)
                        .path("num_freed")
                        .asInt())
                .isPositive();
        assertThat(next().call("POST", "/_search/scroll", cursor).status()).isEqualTo(404);
        return ids;
    }

    private Rest next() {
        return EmbeddedCluster.trio().rest(requests++ % 3);
    }
}
