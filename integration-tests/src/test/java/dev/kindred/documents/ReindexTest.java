package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Copying and rewriting a typed index. */
class ReindexTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String MUSIC = EmbeddedCluster.uniqueName("music");

    @BeforeAll
    static void load() {
        REST.ok("PUT", "/" + MUSIC, """
                {"settings": {"number_of_shards": 2}, "mappings": {
                  "band": {}, "album": {"_parent": {"type": "band"}}, "song": {"_parent": {"type": "album"}}}}""");
        StringBuilder bulk = new StringBuilder();
        for (int id = 1; id <= 4; id++) {
            bulk.append("""
                    {"index":{"_type":"song","_id":"#","_parent":#}}
                    {"plays":#}
                    {"index":{"_type":"album","_id":"#","parent":"#"}}
                    {}
                    {"index":{"_type":"band","_id":"#"}}
                    {}
                    """.replace("#", Integer.toString(id)));
        }
        REST.ok("POST", "/" + MUSIC + "/_bulk?refresh=true", bulk.toString());
    }

    @Test
    void typesBecomeRelationsAndRenamedParentsKeepTheirChildren() {
        String joined = EmbeddedCluster.uniqueName("joined");
        REST.ok("PUT", "/" + joined, """
                {"settings": {"number_of_shards": 3},
                 "mappings": {"properties": {"kin": {"type": "join", "relations": {"band": "album", "album": "song"}}}}}""");
        JsonNode answer = REST.ok("POST", "/_reindex?refresh=true", """
                {"source": {"index": "%s", "size": 5}, "dest": {"index": "%s"},
                 "script": {"source": "ctx._id = ctx._type + ':' + ctx._id"}}""".formatted(MUSIC, joined));
        assertThat(List.of(
                        answer.path("created").asInt(), answer.path("batches").asInt()))
                .containsExactly(12, 3);
        assertThat(Rest.ids(REST.search(joined, """
                {"query": {"has_child": {"type": "album", "query": {"has_child": {"type": "song", "query": {"match_all": {}}}}}}}""")))
                .containsExactlyInAnyOrder("band:1", "band:2", "band:3", "band:4");
    }

    @Test
    void conflictsAbortUnlessToldToProceed() {
        String body = """
                {"source": {"index": "%s", "type": "band"}, "dest": {"index": "%s", "op_type": "create"}}""".formatted(MUSIC, EmbeddedCluster.uniqueName("bands"));
        assertThat(REST.ok("POST", "/_reindex?max_docs=1", body).path("created").asInt())
                .isEqualTo(1);
        JsonNode proceeded = REST.ok("POST", "/_reindex?conflicts=proceed", body);
        assertThat(List.of(
                        proceeded.path("created").asInt(),
                        proceeded.path("version_conflicts").asInt()))
                .containsExactly(3, 1);
        assertThat(REST.call("POST", "/_reindex", body).status()).isEqualTo(409);
    }

    @Test
    void aMatchThatSomeoneElseDeletedIsAConflict() {
        String index = "/" + EmbeddedCluster.uniqueName("stale");
        REST.ok("PUT", index, "{\"settings\": {\"refresh_interval\": -1}}");
        REST.ok("PUT", index + "/_doc/1?refresh=true", "{}");
        REST.ok("DELETE", index + "/_doc/1");
        JsonNode answer = REST.ok("POST", index + "/_delete_by_query?conflicts=proceed&q=*:*");
        assertThat(List.of(
                        answer.path("deleted").asInt(),
                        answer.path("version_conflicts").asInt()))
                .containsExactly(0, 1);
    }

    @Test
    void updatingByQueryKeepsEachHitsParent() {
        JsonNode answer = REST.ok("POST", "/" + MUSIC + "/song/_update_by_query?refresh=true&q=plays:3", """
                {"script": "ctx._source.plays = ctx._source.plays + 10"}""");
        assertThat(answer.path("updated").asInt()).isEqualTo(1);
        JsonNode song = REST.ok("GET", "/" + MUSIC + "/song/3");
        assertThat(List.of(
                        song.path("_parent").asText(), song.at("/_source/plays").asText()))
                .containsExactly("3", "13");
    }

    @Test
    void aBatchWaitsNoLongerThanTheTimeoutAndSlicesChangeNothing() {
        String path = "/" + MUSIC + "/band/_update_by_query";
        Rest.Answer waited = REST.call("POST", path + "?wait_for_active_shards=2&timeout=100ms");
        assertThat(waited.status()).as(waited.text()).isIn(503, 504);
        assertThat(waited.json().path("failures")).hasSize(4);
        assertThat(REST.ok("POST", path + "?slices=2&refresh").path("updated").asInt())
                .isEqualTo(4);
        assertThat(REST.ok("POST", path + "?slices=auto&timeout=1m&refresh")
                        .path("updated")
                        .asInt())
                .isEqualTo(4);
    }
}
