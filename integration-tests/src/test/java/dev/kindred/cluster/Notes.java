package dev.kindred.cluster;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.ProcessCluster;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A small index for cluster tests, and the questions that they ask about it. */
final class Notes {
    static final String INDEX = "notes";

    private Notes() {}

    static void create(Rest rest, int shards, int replicas, int documents) {
        rest.ok(
                "PUT",
                "/notes",
                "{\"settings\": {\"number_of_shards\": %d, \"number_of_replicas\": %d}}".formatted(shards, replicas));
        write(rest, 0, documents);
    }

    static void write(Rest rest, int fromId, int toId) {
        rest.ok(
                "POST",
                "/notes/_bulk?refresh=true",
                IntStream.range(fromId, toId)
                        .mapToObj(id -> "{\"index\": {\"_id\": \"%d\"}}\n{\"number\": %d}\n".formatted(id, id))
                        .collect(Collectors.joining()));
    }

    static int count(Rest rest, String preference) {
        return rest.ok("GET", "/notes/_count?preference=" + preference)
                .path("count")
                .asInt();
    }

    /** How many copies each node holds, by its name. */
    static Multiset<String> holders(ProcessCluster cluster) {
        return HashMultiset.create(Lists.transform(cluster.copies(INDEX), ShardCopy::getNodeName));
    }

    static Multiset<String> leaders(ProcessCluster cluster) {
        return HashMultiset.create(cluster.copies(INDEX).stream()
                .filter(ShardCopy::getPrimary)
                .map(ShardCopy::getNodeName)
                .toList());
    }
}
