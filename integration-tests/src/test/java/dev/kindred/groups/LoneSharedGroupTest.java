package dev.kindred.groups;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.MoreFiles;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.node.files.CheckedFiles;
import dev.kindred.proto.internal.GroupManifest;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A lone node, on which every shard is in one shared group. */
class LoneSharedGroupTest {
    private static final String NODE = "lone";
    private static final Network NETWORK = Network.freeLoopbackPorts();
    private static final Rest REST = new Rest("http://" + NETWORK.httpAddress());

    @TempDir
    static Path folder;

    private static Node node;

    @BeforeAll
    static void startSharing() throws IOException {
        start();
        SharedIndex.forceSharing(REST);
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @AfterEach
    void deleteIndices() {
        REST.ok("DELETE", "/_all");
    }

    @Test
    void aDeletedIndexTakesItsFilesAndLeavesItsGroupToTheOthers() throws IOException {
        SharedIndex first = filled("first", 1);
        SharedIndex second = filled("second", 2);
        String group = first.column("group").getFirst();
        Path files = first.folderIn(data());
        Path groupFolder = files.getParent().getParent();
        assertThat(group).isEqualTo("shared-" + first.uuid().substring(0, 8) + "-0");

        REST.ok("DELETE", "/first");
        Eventually.holds(() -> assertThat(files).doesNotExist());
        // As a snapshot from a peer leaves it, on a copy that has missed the deletion.
        Files.createFile(Files.createDirectory(files).resolve("segments_1"));
        restart();
        second.awaitGreen();
        Eventually.holds(() -> assertThat(files).doesNotExist());
        second.add(40, 50);

        assertThat(second.countOn(NODE)).isEqualTo(50);
        assertThat(second.column("group")).containsExactly(group, group);
        assertThat(REST.call("GET", "/_metrics").text()).contains("kindred_raft_leader{group=\"" + group + "\"} 1");
        assertThat(REST.call("GET", "/_cat/shards").text()).doesNotContain(group);
        REST.ok("DELETE", "/second");
        Eventually.holds(() -> assertThat(groupFolder).doesNotExist());
    }

    @Test
    void aBulkIsOneEntryForAllTheShardsOfAGroup() throws IOException {
        SharedIndex index = filled("wide", 6);
        GroupManifest before = manifestOf(index);
        index.add(40, 100);
        index.flush();

        GroupManifest after = manifestOf(index);
        assertThat(after.getLogIndex()).isEqualTo(before.getLogIndex() + 1);
        assertThat(after.getShardsList()).hasSize(6).allMatch(shard -> shard.getRequiredIndex() == after.getLogIndex());
    }

    @Test
    void aDamagedShardTurnsOnlyItsIndexRedAndComesBackWithItsFiles() throws IOException {
        SharedIndex hurt = filled("hurt", 1);
        SharedIndex sound = filled("sound", 1);
        node.close();
        byte[] intact = Files.readAllBytes(hurt.folderIn(data()).resolve("_0.cfs"));
        Path file = hurt.damageIn(data());
        byte[] damaged = Files.readAllBytes(file);
        start();

        sound.awaitGreen();
        sound.add(40, 50);
        sound.flush();
        assertThat(sound.countOn(NODE)).isEqualTo(50);
        Eventually.holds(
                () -> assertThat(hurt.column("unassigned.details").getFirst()).contains("no other copy"));
        assertThat(hurt.status()).isEqualTo("red");
        assertThat(file).hasBinaryContent(damaged);

        node.close();
        Files.write(file, intact);
        start();
        hurt.awaitGreen();
        assertThat(hurt.countOn(NODE)).isEqualTo(40);
    }

    @Test
    void anIndexIsRestoredIntoASharedGroupAndAFailedRestoreHarmsNoOther() throws IOException {
        SharedIndex saved = filled("saved", 2);
        REST.ok("PUT", "/_snapshot/store", "{\"type\": \"fs\", \"settings\": {\"location\": \"store\"}}");
        REST.ok("PUT", "/_snapshot/store/one?wait_for_completion=true", "{\"indices\": \"saved\"}");
        assertThat(restoreAs("copy").status()).isEqualTo(200);
        SharedIndex copy = SharedIndex.of(REST, "copy");
        assertThat(copy.column("group")).isEqualTo(saved.column("group"));
        assertThat(copy.countOn(NODE)).isEqualTo(40);
        copy.add(40, 41);

        for (Path blob : MoreFiles.listFiles(folder.resolve("snapshots/store/blobs"))) {
            byte[] bytes = Files.readAllBytes(blob);
            bytes[bytes.length / 2] ^= 1;
            Files.write(blob, bytes);
        }
        Rest.Answer failed = restoreAs("broken");
        assertThat(failed.status()).as(failed.text()).isEqualTo(409);
        assertThat(failed.reason()).contains("is damaged");

        restart();
        copy.awaitGreen();
        assertThat(copy.countOn(NODE)).isEqualTo(41);
        SharedIndex broken = SharedIndex.of(REST, "broken");
        Eventually.holds(
                () -> assertThat(broken.column("unassigned.details")).allMatch(why -> why.contains("is damaged")));
        assertThat(broken.status()).isEqualTo("red");
    }

    @Test
    void aMappingChangeOutlastsARestartAndScrollsMergesAndStatsKeepToTheirIndex() throws IOException {
        SharedIndex index = filled("mapped", 2);
        SharedIndex other = filled("other", 1);
        index.ok("PUT", "_mapping", "{\"properties\": {\"n\": {\"type\": \"long\"}}}");
        index.add(40, 60);
        restart();
        index.awaitGreen();
        index.add(60, 70);
        assertThat(index.ok("POST", "_count", "{\"query\": {\"range\": {\"n\": {\"gte\": 0}}}}")
                        .path("count")
                        .asInt())
                .isEqualTo(30);

        JsonNode page = index.ok("POST", "_search?scroll=1m&size=25", "");
        index.add(70, 80);
        index.ok("POST", "_forcemerge?max_num_segments=1", "");
        index.ok("POST", "_refresh", "");
        JsonNode stats = index.ok("GET", "_stats", "").at("/_all/primaries");
        assertThat(stats.at("/docs/count").asInt()).isEqualTo(80);
        assertThat(stats.at("/segments/count").asInt()).isEqualTo(2);
        assertThat(other.column("docs")).containsExactly("40");

        REST.ok("DELETE", "/other");
        List<String> scrolled = new ArrayList<>();
        while (scrolled.addAll(Rest.ids(page))) {
            page = REST.ok(
                    "POST", "/_search/scroll", "{\"scroll\": \"1m\", \"scroll_id\": " + page.path("_scroll_id") + "}");
        }
        assertThat(scrolled).hasSize(70).hasSameSizeAs(Set.copyOf(scrolled));
    }

    private static SharedIndex filled(String name, int shards) {
        SharedIndex index = SharedIndex.create(REST, name, shards, 0);
        index.add(0, 40);
        index.flush();
        return index;
    }

    private static Rest.Answer restoreAs(String name) {
        return REST.call(
                "POST",
                "/_snapshot/store/one/_restore?wait_for_completion=true",
                "{\"rename_pattern\": \".+\", \"rename_replacement\": \"" + name + "\"}");
    }

    private static GroupManifest manifestOf(SharedIndex index) throws IOException {
        byte[] file = Files.readAllBytes(index.folderIn(data()).resolveSibling("manifest"));
        return GroupManifest.parseFrom(CheckedFiles.verify(file).orElseThrow());
    }

    private static Path data() {
        return folder.resolve("data");
    }

    private static void restart() throws IOException {
        node.close();
        start();
    }

    private static void start() throws IOException {
        node = Node.start(new NodeSettings(
                data(),
                NODE,
                NETWORK,
                NodeSettings.ALL_ROLES,
                List.of(),
                "",
                null,
                List.of(folder.resolve("snapshots"))));
        Eventually.holds(() -> REST.ok("GET", "/_cluster/health?wait_for_nodes=1&timeout=60s"));
    }
}
