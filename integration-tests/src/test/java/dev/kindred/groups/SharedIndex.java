package dev.kindred.groups;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** An index in a cluster whose shards all share groups. Its files are mostly sources, which no write reads. */
record SharedIndex(Rest rest, String name, String uuid) {
    static void forceSharing(Rest rest) {
        rest.ok("PUT", "/_cluster/settings", "{\"persistent\": {\"cluster.routing.allocation.groups_per_node\": 1}}");
    }

    static SharedIndex create(Rest rest, String name, int shards, int replicas) {
        rest.ok("PUT", "/" + name, """
                {"settings": {"number_of_shards": %d, "number_of_replicas": %d}, "mappings": {"dynamic": false}}""".formatted(shards, replicas));
        SharedIndex index = of(rest, name);
        index.awaitGreen();
        return index;
    }

    static SharedIndex of(Rest rest, String name) {
        return new SharedIndex(
                rest,
                name,
                rest.ok("GET", "/_cat/indices/" + name + "?format=json&h=uuid")
                        .at("/0/uuid")
                        .asText());
    }

    /** Adds the documents with these numbers, in one bulk. */
    void add(int from, int to) {
        Random random = new Random(from);
        StringBuilder bulk = new StringBuilder();
        for (int n = from; n < to; n++) {
            byte[] padding = new byte[500];
            random.nextBytes(padding);
            bulk.append("{\"create\": {\"_id\": \"%d\"}}\n{\"n\": %d, \"padding\": \"%s\"}\n"
                    .formatted(n, n, HexFormat.of().formatHex(padding)));
        }
        ok("POST", "_bulk?refresh=true", bulk.toString());
    }

    JsonNode ok(String method, String endpoint, String body) {
        return rest.ok(method, "/" + name + "/" + endpoint, body);
    }

    void flush() {
        ok("POST", "_flush", "");
    }

    void awaitGreen() {
        rest.ok("GET", "/_cluster/health/" + name + "?wait_for_status=green&timeout=100s");
    }

    String status() {
        return rest.ok("GET", "/_cluster/health/" + name).path("status").asText();
    }

    int countOn(String node) {
        JsonNode answer = ok("GET", "_count?preference=_only_nodes:" + node, "");
        assertThat(answer.at("/_shards/failed").asInt()).as("%s", answer).isZero();
        return answer.path("count").asInt();
    }

    /** One value for each copy, the leader of a shard first. */
    List<String> column(String column) {
        return rest.ok("GET", "/_cat/shards/" + name + "?format=json&h=" + column)
                .findValuesAsText(column);
    }

    /** The folder of the first shard, within that of its group. */
    Path folderIn(Path data) {
        try (Stream<Path> groups = Files.list(data.resolve("shards"))) {
            return groups.map(group -> group.resolve("state").resolve(uuid + "-0"))
                    .filter(Files::exists)
                    .findFirst()
                    .orElseThrow();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Flips a byte of a source in the first segment, and returns that file. */
    Path damageIn(Path data) throws IOException {
        Path segment = folderIn(data).resolve("_0.cfs");
        try (RandomAccessFile file = new RandomAccessFile(segment.toFile(), "rw")) {
            long middle = file.length() * 2 / 3;
            file.seek(middle);
            int sound = file.read();
            file.seek(middle);
            file.write(~sound);
        }
        return segment;
    }
}
