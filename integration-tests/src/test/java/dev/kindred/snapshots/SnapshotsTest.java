package dev.kindred.snapshots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.proto.internal.SnapshotManifest;
import dev.kindred.proto.internal.StoredShard;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotsTest {
    private static final String WAIT = "?wait_for_completion=true";
    private static final String ANSWERED = """
            {"query": {"has_child": {"type": "answer", "query": {"match_all": {}}}}, "sort": "n"}""";

    private final String index = EmbeddedCluster.uniqueName("saved");
    private final String copy = index + "-copy";
    private final String repository = "/_snapshot/" + index;
    private EmbeddedCluster cluster;
    private Rest rest;

    @Test
    void aRestoredIndexHasEveryAcknowledgedWriteAndGoesOnFromThere() {
        fill(EmbeddedCluster.lone());
        rest.ok("PUT", "/" + index + "/_alias/" + index + "-alias");
        JsonNode saved = rest.ok("PUT", "/" + index + "/_doc/q1", question(1));
        assertThat(take("one").path("state").asText()).isEqualTo("SUCCESS");
        rest.ok("DELETE", "/" + index + "/_doc/q1");

        JsonNode restored = restore(
                        "one", ", \"include_aliases\": false, \"index_settings\": {\"index.refresh_interval\": \"7s\"}")
                .json();

        assertThat(restored.at("/snapshot/shards/successful").asInt())
                .as(restored.toString())
                .isEqualTo(2);
        assertThat(Rest.ids(rest.search(copy, ANSWERED))).containsExactly("q1", "q2");
        JsonNode definition = rest.ok("GET", "/" + copy).path(copy);
        assertThat(definition.path("aliases")).isEmpty();
        assertThat(definition.at("/settings/index/refresh_interval").asText()).isEqualTo("7s");
        JsonNode rewritten = rest.ok(
                "PUT",
                "/" + copy + "/_doc/q1?if_seq_no=" + saved.path("_seq_no") + "&if_primary_term="
                        + saved.path("_primary_term"),
                question(1));
        assertThat(rewritten.path("_version").asInt()).isEqualTo(3);
        assertThat(rewritten.path("_seq_no").asInt())
                .isGreaterThan(saved.path("_seq_no").asInt());
        rest.ok("PUT", "/" + copy + "/_doc/a3?routing=q3&refresh=true", answer(3));
        assertThat(Rest.ids(rest.search(copy, ANSWERED))).containsExactly("q1", "q2", "q3");
    }

    @Test
    void snapshotsShareFilesAndADeletionFreesOnlyTheRest() throws IOException {
        fill(EmbeddedCluster.lone());
        JsonNode first = take("first");
        List<Path> ofFirst = blobs();
        rest.ok("PUT", "/" + index + "/_doc/a3?routing=q3", answer(3));
        rest.ok("PUT", repository + "/second", "{\"indices\": [\"" + index + "\"], \"metadata\": {\"by\": \"cron\"}}");
        JsonNode second = await().atMost(Duration.ofMinutes(2))
                .until(
                        () -> rest.ok("GET", repository + "/second").at("/snapshots/0"),
                        found -> !found.path("state").asText().equals("IN_PROGRESS"));

        assertThat(first.path("added_size_in_bytes")).isEqualTo(first.path("total_size_in_bytes"));
        assertThat(second.path("added_size_in_bytes").asLong())
                .isPositive()
                .isLessThan(second.path("total_size_in_bytes").asLong());
        assertThat(second.at("/metadata/by").asText()).isEqualTo("cron");
        assertThat(rest.ok("GET", repository + "/_all").findValuesAsText("snapshot"))
                .containsExactly("first", "second");

        rest.ok("DELETE", repository + "/first");
        assertThat(ofFirst).anyMatch(Files::exists).anyMatch(Files::notExists);
        assertThat(restore("second", "").status()).isEqualTo(200);
        assertThat(Rest.ids(rest.search(copy, ANSWERED))).containsExactly("q1", "q2", "q3");
        rest.ok("DELETE", repository + "/s*");
        assertThat(blobs()).isEmpty();
    }

    @Test
    void aDamagedFileFailsTheRestoreByName() throws IOException {
        fill(EmbeddedCluster.lone());
        take("one");
        Path blob = blobs().getFirst();
        byte[] bytes = Files.readAllBytes(blob);
        bytes[bytes.length / 2] ^= 1;
        Files.write(blob, bytes);

        assertRefused(restore("one", ""), 409, blob.getFileName() + " is damaged");
        rest.ok("DELETE", "/" + copy);

        take("two");
        assertThat(restore("two", "").status()).isEqualTo(200);
        Files.writeString(cluster.snapshotPath().resolve(index + "/snapshots/one"), "damaged");
        assertRefused(restore("one", ""), 409, "manifest of the snapshot [one] is damaged");
        rest.ok("DELETE", repository + "/one");
    }

    @Test
    void aSnapshotOfANewerLuceneIsRefusedByName() throws IOException {
        fill(EmbeddedCluster.lone());
        take("one");
        Path file = cluster.snapshotPath().resolve(index + "/snapshots/one");
        SnapshotManifest.Builder manifest =
                SnapshotManifest.parseFrom(
                        CheckedFiles.verify(Files.readAllBytes(file)).orElseThrow())
                        .toBuilder();
        assertThat(manifest.getFormat()).isEqualTo(LuceneVersions.current().readerFeatureLevel());
        assertThat(manifest.getIndices(0).getShardsList())
                .extracting(StoredShard::getLuceneVersion)
                .containsOnly(LuceneVersions.current().toString());
        manifest.getIndicesBuilder(0).getShardsBuilder(1).setLuceneVersion("99.1.0");
        CheckedFiles.write(file, manifest.build().toByteArray());

        assertRefused(
                restore("one", ""), 400, "[one] holds [" + index + "] as written by Lucene 99.1.0, and node [node0]");
        assertThat(rest.call("HEAD", "/" + copy).status()).isEqualTo(404);
    }

    @Test
    void mistakesAreRefusedByName() {
        fill(EmbeddedCluster.lone());
        take("one");
        String restore = repository + "/one/_restore";
        assertRefused(rest.call("PUT", repository + "/one"), 400, "already has a snapshot named [one]");
        assertRefused(rest.call("PUT", repository + "/Upper"), 400, "[Upper]");
        assertRefused(rest.call("PUT", repository + "/two", "{\"indices\": \"absent\"}"), 404, "[absent]");
        assertRefused(rest.call("PUT", repository + "/two", "{\"partial\": true}"), 400, "[partial");
        assertRefused(rest.call("GET", repository + "/two"), 404, "no such snapshot [two]");
        assertRefused(rest.call("GET", "/_snapshot/absent/_all"), 404, "no such repository [absent]");
        assertRefused(rest.call("POST", restore), 400, "cannot restore [" + index + "]");
        assertRefused(
                rest.call("POST", restore, "{\"rename_pattern\": \"(\", \"rename_replacement\": \"\"}"),
                400,
                "invalid pattern");
        assertRefused(
                rest.call("POST", restore, "{\"rename_pattern\": \"s\", \"rename_replacement\": \"$4\"}"),
                400,
                "invalid replacement");
        assertRefused(restore("one", ", \"index_settings\": {\"number_of_shards\": 3}"), 400, "number_of_shards");
        assertRefused(rest.call("PUT", "/_snapshot/s3", "{\"type\": \"s3\"}"), 400, "[s3]");
        assertRefused(
                rest.call("PUT", "/_snapshot/out", "{\"type\": \"fs\", \"settings\": {\"location\": \"../node0\"}}"),
                400,
                "outside");
        rest.ok(
                "PUT",
                repository,
                "{\"type\": \"fs\", \"settings\": {\"location\": \"" + index + "\", \"readonly\": true}}");
        assertRefused(rest.call("DELETE", repository + "/one"), 400, "read-only");
        rest.ok("DELETE", repository);
        assertThat(rest.ok("GET", "/_snapshot").has(index)).isFalse();
    }

    @Test
    void theCommandTakesListsRestoresAndDeletes() {
        fill(EmbeddedCluster.lone());
        Commands.runOnLone("snapshot", "register", index, index + "-elsewhere").ok();
        assertThat(Commands.runOnLone("snapshot", "list").ok()).contains(index + "-elsewhere");
        assertThat(Commands.runOnLone("snapshot", "create", index, "monday", "--indices", index)
                        .ok())
                .contains("SUCCESS");
        assertThat(Commands.runOnLone("snapshot", "restore", index, "monday", "--as", "*-copy")
                        .ok())
                .contains("Restored " + copy);
        assertThat(Rest.ids(rest.search(copy, ANSWERED))).containsExactly("q1", "q2");
        Commands.runOnLone("snapshot", "delete", index, "monday").ok();
        assertThat(Rest.parse(Commands.runOnLone("snapshot", "list", index, "--json")
                                .ok())
                        .path("snapshots"))
                .isEmpty();
        assertThat(Commands.runOnLone("snapshot", "delete", index, "monday").failed())
                .contains("no such snapshot");
    }

    @Test
    void everyCopyGetsTheRestoredDataEvenOneAddedAfterTheSnapshotIsGone() {
        fill(EmbeddedCluster.trio());
        take("one");
        rest.ok("DELETE", "/" + index);
        rest.ok("POST", repository + "/one/_restore" + WAIT);
        assertEveryCopyAnswers(index);

        assertThat(restore("one", ", \"index_settings\": {\"number_of_replicas\": 0}")
                        .status())
                .isEqualTo(200);
        rest.ok("DELETE", repository + "/one");
        rest.ok("PUT", "/" + copy + "/_settings", "{\"number_of_replicas\": 2}");
        assertEveryCopyAnswers(copy);
        rest.ok("DELETE", "/" + index + "," + copy);
    }

    private void assertEveryCopyAnswers(String name) {
        JsonNode health = rest.ok("GET", "/_cluster/health/" + name + "?wait_for_status=green&timeout=100s");
        assertThat(health.path("active_shards").asInt()).isEqualTo(6);
        for (int node = 0; node < 3; node++) {
            assertThat(Rest.ids(rest.ok("POST", "/" + name + "/_search?preference=_only_nodes:node" + node, ANSWERED)))
                    .containsExactly("q1", "q2");
        }
    }

    /** Three questions, of which two have answers, and no refresh. */
    private void fill(EmbeddedCluster chosen) {
        cluster = chosen;
        rest = chosen.rest();
        rest.ok("PUT", repository, "{\"type\": \"fs\", \"settings\": {\"location\": \"" + index + "\"}}");
        rest.ok("PUT", "/" + index, """
                {"settings": {"number_of_shards": 2, "refresh_interval": -1},
                 "mappings": {"properties": {"family": {"type": "join", "relations": {"question": "answer"}}}}}""");
        for (int n = 1; n <= 3; n++) {
            rest.ok("PUT", "/" + index + "/_doc/q" + n, question(n));
        }
        for (int n = 1; n <= 2; n++) {
            rest.ok("PUT", "/" + index + "/_doc/a" + n + "?routing=q" + n, answer(n));
        }
    }

    private JsonNode take(String snapshot) {
        return rest.ok("PUT", repository + "/" + snapshot + WAIT, "{\"indices\": \"" + index + "\"}")
                .path("snapshot");
    }

    private Rest.Answer restore(String snapshot, String moreOptions) {
        return rest.call(
                "POST",
                repository + "/" + snapshot + "/_restore" + WAIT,
                "{\"rename_pattern\": \"(.+)\", \"rename_replacement\": \"$1-copy\"" + moreOptions + "}");
    }

    private List<Path> blobs() throws IOException {
        try (Stream<Path> files =
                Files.list(cluster.snapshotPath().resolve(index).resolve("blobs"))) {
            return files.toList();
        }
    }

    private static String question(int n) {
        return "{\"n\": " + n + ", \"family\": \"question\"}";
    }

    private static String answer(int n) {
        return "{\"family\": {\"name\": \"answer\", \"parent\": \"q" + n + "\"}}";
    }

    private static void assertRefused(Rest.Answer answer, int status, String reason) {
        assertThat(answer.status()).as(answer.text()).isEqualTo(status);
        assertThat(answer.reason()).contains(reason);
    }
}
