package dev.kindred.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.node.Node;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What earlier versions stored keeps opening, whole. {@link FixtureRecorder} says what the fixtures hold. */
class StoredFormatsTest {
    private static final String WITH_ALBUMS = hasChild("album", "{\"match_all\": {}}");
    private static final String ANSWERED = hasChild("answer", "{\"match_all\": {}}");

    @TempDir
    Path folder;

    static IntStream formats() {
        return IntStream.rangeClosed(FeatureLevels.INITIAL, FeatureLevels.LATEST);
    }

    @ParameterizedTest
    @MethodSource("formats")
    void aDataFolderOpensAndItsLogsAreReplayed(int format) throws IOException {
        try (Node node = Fixture.unpack(format, folder).start("data")) {
            Rest rest = Fixture.restOf(node);
            rest.ok("POST", "/_refresh");

            assertWhatBothHold(rest);
            assertThat(find(rest, "forum", "{\"match_all\": {}}")).containsExactly("a1", "a2", "c1", "q1", "q2");
            assertThat(find(rest, "forum", hasChild("answer", "{\"term\": {\"late\": true}}")))
                    .containsExactly("q2");
            assertThat(find(rest, "popular", ANSWERED)).containsExactly("q1", "q2");
            assertThat(rest.ok("GET", "/forum/_doc/q2").path("_version").asInt())
                    .isEqualTo(2);
            assertThat(rest.call("GET", "/music/band/2").status()).isEqualTo(404);
            assertThat(find(rest, "restored", WITH_ALBUMS)).containsExactly("1", "2");
            assertThat(rest.ok("GET", "/_snapshot/backups/_all").findValuesAsText("state"))
                    .containsExactly("SUCCESS");
            assertTakesWrites(rest);
        }
    }

    @ParameterizedTest
    @MethodSource("formats")
    void aSnapshotRestoresIntoANewCluster(int format) throws IOException {
        try (Node node = Fixture.unpack(format, folder).start("new")) {
            Rest rest = Fixture.restOf(node);
            rest.ok(
                    "PUT",
                    "/_snapshot/old",
                    "{\"type\": \"fs\", \"settings\": {\"location\": \"backups\", \"readonly\": true}}");
            rest.ok(
                    "POST",
                    "/_snapshot/old/kept/_restore?wait_for_completion=true",
                    "{\"include_global_state\": true}");

            assertWhatBothHold(rest);
            assertThat(find(rest, "forum", "{\"match_all\": {}}")).containsExactly("a1", "c1", "q1", "q2");
            assertThat(find(rest, "popular", "{\"match_all\": {}}")).containsExactly("q1");
            assertThat(rest.ok("GET", "/music/band/2").at("/_source/name").asText())
                    .isEqualTo("Neu");
            assertTakesWrites(rest);
        }
    }

    private static void assertWhatBothHold(Rest rest) {
        for (String query : List.of(
                "{\"match\": {\"text\": \"joined\"}}",
                "{\"term\": {\"tag\": \"joins\"}}",
                "{\"range\": {\"asked\": {\"lt\": \"2021-01-01\"}}}",
                "{\"nested\": {\"path\": \"edits\", \"query\": {\"term\": {\"edits.by\": \"ada\"}}}}",
                hasChild("answer", hasChild("comment", "{\"match\": {\"text\": \"thanks\"}}")))) {
            assertThat(find(rest, "forum", query)).as(query).containsExactly("q1");
        }
        assertThat(rest.search("forum", "{\"size\": 0, \"aggs\": {\"tags\": {\"terms\": {\"field\": \"tag\"}}}}")
                        .findValuesAsText("key"))
                .containsExactly("joins", "sorts");
        assertThat(find(rest, "music", WITH_ALBUMS)).containsExactly("1");
        assertThat(rest.ok("GET", "/music/album/1?parent=1")
                        .at("/_source/title")
                        .asText())
                .isEqualTo("Tago Mago");
        rest.ok("PUT", "/logs-1");
        assertThat(rest.ok("GET", "/logs-1")
                        .at("/logs-1/mappings/properties/level/type")
                        .asText())
                .isEqualTo("keyword");
    }

    private static void assertTakesWrites(Rest rest) {
        rest.ok(
                "PUT",
                "/forum/_doc/a3?routing=q2&refresh=true",
                "{\"family\": {\"name\": \"answer\", \"parent\": \"q2\"}, \"tag\": \"new\"}");
        assertThat(find(rest, "forum", hasChild("answer", "{\"term\": {\"tag\": \"new\"}}")))
                .containsExactly("q2");
    }

    private static List<String> find(Rest rest, String index, String query) {
        return Rest.ids(rest.search(index, "{\"query\": " + query + "}")).stream()
                .sorted()
                .toList();
    }

    private static String hasChild(String type, String query) {
        return "{\"has_child\": {\"type\": \"" + type + "\", \"query\": " + query + "}}";
    }
}
