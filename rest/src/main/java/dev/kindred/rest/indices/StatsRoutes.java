package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Lists;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.IndexStats;
import dev.kindred.proto.v1.IndexStatsRequest;
import dev.kindred.proto.v1.IndexStatsResponse;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** {@code _stats}: the size of indices, that of their link tables under the old name {@code id_cache}, and their work. */
public final class StatsRoutes {
    private static final List<String> METRICS = Stream.concat(
                    Stream.of("docs", "store", "segments", "id_cache"), WorkJson.METRICS.stream())
            .toList();

    private static final Map<String, Level> LEVELS =
            Map.of("cluster", Level.CLUSTER, "indices", Level.INDICES, "shards", Level.SHARDS);

    private final List<String> metrics;
    private final boolean human;

    private final Level level;
    private final WorkJson work;

    private enum Level {
        CLUSTER,
        INDICES,
        SHARDS
    }

    private StatsRoutes(List<String> metrics, boolean human, Level level, List<String> groups) {
        this.work = new WorkJson(groups, human);
        this.level = level;
        this.metrics = metrics;
        this.human = human;
    }

    public static void addTo(Router router) {
        router.add(
                "GET",
                StatsRoutes::stats,
                "/_stats",
                "/_stats/{metric}",
                "/{index}/_stats",
                "/{index}/_stats/{metric}");
        router.add("GET", SegmentsRoute::prepare, "/_segments", "/{index}/_segments");
    }

    private static Route.Call stats(RestRequest request) {
        List<String> asked = request.pathList("metric");
        for (String metric : asked) {
            if (!METRICS.contains(metric) && !metric.equals("_all")) {
                throw KindredException.unsupported("the statistic [" + metric + "]; it has " + METRICS);
            }
        }
        request.accept(Hint.INCLUDE_UNLOADED_SEGMENTS);
        request.acceptOnly("include_segment_file_sizes", "false");
        request.acceptOnly("forbid_closed_indices", "true");
        Level level =
                request.parameter("level").map(value -> value.asChoice(LEVELS)).orElse(Level.INDICES);
        StatsRoutes view = new StatsRoutes(
                asked.isEmpty() || asked.contains("_all") ? METRICS : asked,
                request.flag("human"),
                level,
                request.parameter("groups").map(JsonValue::asCommaSeparated).orElse(List.of()));
        IndexStatsRequest stats = IndexStatsRequest.newBuilder()
                .setIndices(request.indices())
                .setByCopy(level == Level.SHARDS)
                .build();
        return api -> RestResponse.ok(
                json -> view.write(json, IndicesGrpc.newBlockingStub(api).getIndexStats(stats)));
    }

    private void write(JsonGenerator json, IndexStatsResponse response) throws IOException {
        JsonOutput.writeShards(json, response.getShards(), false);
        json.writeObjectFieldStart("_all");
        writeSums(json, response.getIndicesList());
        json.writeEndObject();
        if (level == Level.CLUSTER) {
            return;
        }
        json.writeObjectFieldStart("indices");
        for (IndexStats index : response.getIndicesList()) {
            json.writeObjectFieldStart(index.getIndex());
            json.writeStringField("uuid", index.getUuid());
            writeSums(json, List.of(index));
            if (level == Level.SHARDS) {
                CopiesJson.write(json, index, (copyJson, copy) -> writeMetrics(copyJson, List.of(copy.getStats())));
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private void writeSums(JsonGenerator json, List<IndexStats> indices) throws IOException {
        writeSum(json, "primaries", Lists.transform(indices, IndexStats::getPrimaries));
        writeSum(json, "total", Lists.transform(indices, IndexStats::getTotal));
    }

    private void writeSum(JsonGenerator json, String name, List<StorageStats> parts) throws IOException {
        json.writeObjectFieldStart(name);
        writeMetrics(json, parts);
        json.writeEndObject();
    }

    private void writeMetrics(JsonGenerator json, List<StorageStats> parts) throws IOException {
        for (String metric : metrics) {
            if (WorkJson.METRICS.contains(metric)) {
                work.write(json, metric, parts);
                continue;
            }
            json.writeObjectFieldStart(metric);
            switch (metric) {
                case "docs" -> {
                    json.writeNumberField("count", sum(parts, StorageStats::getDocuments));
                    json.writeNumberField("deleted", sum(parts, StorageStats::getDeletedDocuments));
                }
                case "store" -> {
                    writeSize(json, "size", sum(parts, StorageStats::getStoreBytes));
                    writeSize(json, "reserved", 0);
                }
                case "segments" -> json.writeNumberField("count", sum(parts, StorageStats::getSegments));
                default -> writeSize(json, "memory_size", sum(parts, StorageStats::getLinkTableBytes));
            }
            json.writeEndObject();
        }
    }

    private void writeSize(JsonGenerator json, String name, long bytes) throws IOException {
        if (human) {
            json.writeStringField(name, JsonOutput.formatBytes(bytes));
        }
        json.writeNumberField(name + "_in_bytes", bytes);
    }

    private static long sum(List<StorageStats> parts, ToLongFunction<StorageStats> figure) {
        return parts.stream().mapToLong(figure).sum();
    }
}
