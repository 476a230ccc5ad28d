package dev.kindred.compatibility;

import dev.kindred.node.Node;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records the fixture of the latest format, which {@link StoredFormatsTest} reads. It runs only when it is named; see
 * docs/stored-formats.md. The fixture of a format that has been released is never recorded again.
 */
class FixtureRecorder {
    @Test
    void record(@TempDir Path folder) throws IOException {
        Fixture fixture = new Fixture(folder);
        try (Node node = fixture.start("data")) {
            Rest rest = Fixture.restOf(node);
            define(rest);
            writeFamilies(rest);
            rest.ok("PUT", "/_snapshot/backups", "{\"type\": \"fs\", \"settings\": {\"location\": \"backups\"}}");
            rest.ok("PUT", "/_snapshot/backups/kept?wait_for_completion=true");
            rest.ok("POST", "/_snapshot/backups/kept/_restore?wait_for_completion=true", """
                    {"indices": "music", "rename_pattern": ".+", "rename_replacement": "restored"}""");
            writeToTheLogOnly(rest);
            // Packed while the node runs, as a crash would leave it: closing would commit what is only in the logs.
            fixture.pack(FeatureLevels.LATEST);
        }
    }

    private static void define(Rest rest) {
        // The first shard gets a group to itself, and the others share one.
        rest.ok("PUT", "/_cluster/settings", "{\"persistent\": {\"cluster.routing.allocation.groups_per_node\": 2}}");
        rest.ok("PUT", "/_index_template/logs", """
                {"index_patterns": ["logs-*"], "template": {"mappings": {"properties": {"level": {"type": "keyword"}}}}}""");
        rest.ok("PUT", "/forum", """
                {"settings": {"number_of_shards": 2, "refresh_interval": -1},
                 "aliases": {"popular": {"filter": {"range": {"votes": {"gte": 5}}}}},
                 "mappings": {"properties": {
                   "family": {"type": "join", "relations": {"question": "answer", "answer": "comment"}},
                   "text": {"type": "text", "analyzer": "english"}, "tag": {"type": "keyword"},
                   "votes": {"type": "integer"}, "asked": {"type": "date"},
                   "edits": {"type": "nested", "properties": {"by": {"type": "keyword"}}}}}}""");
        rest.ok("PUT", "/music", """
                {"settings": {"refresh_interval": -1}, "mappings": {"band": {}, "album": {"_parent": {"type": "band"}}}}""");
    }

    private static void writeFamilies(Rest rest) {
        rest.ok("POST", "/forum/_bulk?refresh=true", """
                {"index": {"_id": "q1"}}
                {"family": "question", "text": "Joining shards", "tag": "joins", "votes": 7, "asked": "2020-02-03", "edits": [{"by": "ada"}]}
                {"index": {"_id": "q2"}}
                {"family": "question", "text": "Sorting", "tag": "sorts", "votes": 1, "asked": "2021-05-06"}
                {"index": {"_id": "gone"}}
                {"family": "question"}
                {"index": {"_id": "a1", "routing": "q1"}}
                {"family": {"name": "answer", "parent": "q1"}, "votes": 3}
                {"index": {"_id": "c1", "routing": "q1"}}
                {"family": {"name": "comment", "parent": "a1"}, "text": "Thanks"}
                """);
        rest.ok("DELETE", "/forum/_doc/gone");
        rest.ok("PUT", "/music/band/1", "{\"name\": \"Can\"}");
        rest.ok("PUT", "/music/band/2", "{\"name\": \"Neu\"}");
        rest.ok("PUT", "/music/album/1?parent=1", "{\"title\": \"Tago Mago\"}");
    }

    private static void writeToTheLogOnly(Rest rest) {
        rest.ok(
                "PUT",
                "/forum/_doc/a2?routing=q2",
                "{\"family\": {\"name\": \"answer\", \"parent\": \"q2\"}, \"late\": true}");
        rest.ok("POST", "/forum/_update/q2", "{\"doc\": {\"votes\": 9}}");
        rest.ok("DELETE", "/music/band/2");
        rest.ok("PUT", "/restored/album/2?parent=2", "{\"title\": \"Neu 75\"}");
    }
}
