package dev.kindred.rest.cluster;

import com.google.common.base.Strings;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterNode;
import dev.kindred.proto.v1.CopyState;
import dev.kindred.proto.v1.CopyStats;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexShards;
import dev.kindred.proto.v1.IndexStats;
import dev.kindred.proto.v1.ListShardsRequest;
import dev.kindred.proto.v1.SegmentDescription;
import dev.kindred.proto.v1.ShardCopy;
import dev.kindred.rest.cluster.CatTable.Bytes;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.indices.SegmentsRoute;
import io.grpc.Channel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code _cat/indices}, {@code _cat/shards} and {@code _cat/segments}. */
final class CatShards {
    private record CopyRow(String index, ShardCopy copy) {
        @Nullable
        Object usage(Function<CopyUsage, Object> figure) {
            return copy.hasUsage() ? figure.apply(copy.getUsage()) : null;
        }

        @Nullable
        String node() {
            return copy.getRelocatingTo().isEmpty()
                    ? Strings.emptyToNull(copy.getNodeName())
                    : copy.getNodeName() + " -> " + copy.getRelocatingTo();
        }

        @Nullable
        String reason() {
            return copy.getState() == CopyState.COPY_STATE_UNASSIGNED
                    ? ClusterWords.of(copy.getUnassignedReason())
                    : null;
        }
    }

    private record SegmentRow(String index, CopyStats copy, String host, SegmentDescription segment) {}

    private CatShards() {}

    static Route.Call indices(RestRequest request) {
        Function<Channel, List<IndexShards>> indices = listing(request, "open,closed");
        Optional<HealthStatus> health = request.parameter("health").map(ClusterWords::status);
        request.accept(Hint.PRI, Hint.INCLUDE_UNLOADED_SEGMENTS);
        return new CatTable<IndexShards>()
                .column("health h", index -> ClusterWords.of(index.getStatus()))
                .column("status s", index -> index.getClosed() ? "close" : "open")
                .column("index i idx", IndexShards::getIndex)
                .column("uuid id", IndexShards::getUuid)
                .column("pri p shards.primary shardsPrimary", IndexShards::getShards)
                .column("rep r shards.replica shardsReplica", IndexShards::getReplicas)
                .column(
                        "docs.count dc docsCount",
                        index -> sum(index, true, CopyUsage::getDocuments).orElse(null))
                .column(
                        "docs.deleted dd docsDeleted",
                        index ->
                                sum(index, true, CopyUsage::getDeletedDocuments).orElse(null))
                .column("store.size ss storeSize", index -> size(index, false, CopyUsage::getStoreBytes))
                .column("pri.store.size", index -> size(index, true, CopyUsage::getStoreBytes))
                .onRequest()
                .column("creation.date cd", IndexShards::getCreatedEpochMillis)
                .column(
                        "creation.date.string cds",
                        index -> Instant.ofEpochMilli(index.getCreatedEpochMillis())
                                .toString())
                .column("id_cache.memory_size im", index -> size(index, false, CopyUsage::getLinkTableBytes))
                .prepare(
                        request,
                        api -> indices.apply(api).stream()
                                .filter(index -> health.isEmpty() || health.get() == index.getStatus())
                                .toList());
    }

    static Route.Call shards(RestRequest request) {
        Function<Channel, List<IndexShards>> indices = listing(request, "all");
        return new CatTable<CopyRow>()
                .column("index i idx", CopyRow::index)
                .column("shard s sh", row -> row.copy().getShard())
                .column("prirep p pr primaryOrReplica", row -> row.copy().getPrimary() ? "p" : "r")
                .column("state st", row -> ClusterWords.of(row.copy().getState()))
                .column("docs d dc", row -> row.usage(CopyUsage::getDocuments))
                .column("store sto", row -> row.usage(usage -> new Bytes(usage.getStoreBytes())))
                .column("ip", row -> Strings.emptyToNull(row.copy().getHost()))
                .column("node n", CopyRow::node)
                .onRequest()
                .column("id", row -> Strings.emptyToNull(row.copy().getNodeId()))
                .column("group g", row -> Strings.emptyToNull(row.copy().getGroup()))
                .column("unassigned.reason ur", CopyRow::reason)
                .column(
                        "unassigned.details ud",
                        row -> Strings.emptyToNull(row.copy().getExplanation()))
                .column("docs.deleted dd", row -> row.usage(CopyUsage::getDeletedDocuments))
                .column("id_cache.memory_size im", row -> row.usage(usage -> new Bytes(usage.getLinkTableBytes())))
                .prepare(
                        request,
                        api -> indices.apply(api).stream()
                                .flatMap(index ->
                                        index.getCopiesList().stream().map(copy -> new CopyRow(index.getIndex(), copy)))
                                .toList());
    }

    static Route.Call segments(RestRequest request) {
        IndexSelector indices = request.indices();
        return new CatTable<SegmentRow>()
                .column("index i idx", SegmentRow::index)
                .column("shard s sh", row -> row.copy().getShard())
                .column("prirep p pr primaryOrReplica", row -> row.copy().getPrimary() ? "p" : "r")
                .column("ip", SegmentRow::host)
                .hidden("id", row -> row.copy().getNodeId())
                .column("segment seg", row -> row.segment().getName())
                .column("generation g gen", row -> SegmentsRoute.generationOf(row.segment()))
                .column("docs.count dc docsCount", row -> row.segment().getDocuments())
                .column("docs.deleted dd docsDeleted", row -> row.segment().getDeletedDocuments())
                .column("size si", row -> new Bytes(row.segment().getSizeBytes()))
                .column("size.memory sm sizeMemory", row -> 0)
                .column("committed ic isCommitted", row -> row.segment().getCommitted())
                .column("searchable is isSearchable", row -> row.segment().getSearchable())
                .column("version v ver", row -> row.segment().getLuceneVersion())
                .column("compound ico isCompound", row -> row.segment().getCompound())
                .prepare(request, api -> segmentRows(api, indices));
    }

    private static List<SegmentRow> segmentRows(Channel api, IndexSelector indices) {
        Map<String, String> hosts = new RoutingJson(api)
                .nodes().stream().collect(Collectors.toMap(ClusterNode::getId, ClusterNode::getHost));
        List<SegmentRow> rows = new ArrayList<>();
        for (IndexStats index : SegmentsRoute.list(api, indices).getIndicesList()) {
            for (CopyStats copy : index.getCopiesList()) {
                copy.getSegmentsList()
                        .forEach(segment -> rows.add(new SegmentRow(
                                index.getIndex(), copy, hosts.getOrDefault(copy.getNodeId(), "-"), segment)));
            }
        }
        return rows;
    }

    private static Function<Channel, List<IndexShards>> listing(RestRequest request, String defaultStates) {
        ListShardsRequest list = ListShardsRequest.newBuilder()
                .setIndices(request.indices(defaultStates))
                .setUsage(true)
                .setLocal(request.flag("local"))
                .build();
        return api -> ClusterGrpc.newBlockingStub(api).listShards(list).getIndicesList();
    }

    /** Empty if no copy's node answered. */
    private static Optional<Long> sum(IndexShards index, boolean primariesOnly, Function<CopyUsage, Long> figure) {
        return index.getCopiesList().stream()
                .filter(copy -> copy.hasUsage() && (copy.getPrimary() || !primariesOnly))
                .map(copy -> figure.apply(copy.getUsage()))
                .reduce(Long::sum);
    }

    private static @Nullable Bytes size(IndexShards index, boolean primariesOnly, Function<CopyUsage, Long> figure) {
        return sum(index, primariesOnly, figure).map(Bytes::new).orElse(null);
    }
}
