package dev.kindred.rest.cluster;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterInfoRequest;
import dev.kindred.proto.v1.ClusterInfoResponse;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.rest.dialect.RequestDialect;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Router;
import io.grpc.Channel;
import java.time.Instant;

/** The root route, and everything under {@code _cluster}, {@code _nodes} and {@code _cat}. */
public final class ClusterRoutes {

    private ClusterRoutes() {}

    public static void addTo(Router router) {
        router.add("GET HEAD", request -> ClusterRoutes::root, "/");
        router.add("GET", HealthRoute::prepare, "/_cluster/health", "/_cluster/health/{index}");
        router.add("GET", ClusterSettingsRoutes::get, "/_cluster/settings");
        router.add("PUT", ClusterSettingsRoutes::put, "/_cluster/settings");
        router.add("GET POST", AllocationRoute::prepare, "/_cluster/allocation/explain");
        router.add(
                "GET",
                StateRoute::prepare,
                "/_cluster/state",
                "/_cluster/state/{metrics}",
                "/_cluster/state/{metrics}/{index}");
        router.add("GET", ClusterStatsRoute::prepare, "/_cluster/stats", "/_cluster/stats/nodes/{nodes}");
        router.add("GET POST", ShardRoutes::searchShards, "/_search_shards", "/{index}/_search_shards");
        router.add("GET", ShardRoutes::shardStores, "/_shard_stores", "/{index}/_shard_stores");
        router.add("GET", request -> ClusterRoutes::remoteClusters, "/_remote/info");
        NodeRoutes.addTo(router);
        CatRoutes.addTo(router);
    }

    /** There are none. The call checks the sender's key. */
    private static RestResponse remoteClusters(Channel api) {
        var unused = ClusterGrpc.newBlockingStub(api).info(ClusterInfoRequest.getDefaultInstance());
        return RestResponse.ok(json -> {});
    }

    private static RestResponse root(Channel api) {
        ClusterInfoResponse info = ClusterGrpc.newBlockingStub(api).info(ClusterInfoRequest.getDefaultInstance());
        Dialect dialect = RequestDialect.current().dialect();
        return RestResponse.ok(json -> {
            json.writeStringField("name", info.getNodeName());
            json.writeStringField("cluster_name", info.getClusterName());
            json.writeStringField("cluster_uuid", info.getClusterUuid().isEmpty() ? "_na_" : info.getClusterUuid());
            json.writeObjectFieldStart("version");
            if (dialect.isElasticsearch()) {
                json.writeStringField("build_flavor", "default");
            } else {
                json.writeStringField("distribution", "opensearch");
            }
            json.writeStringField("number", dialect.version());
            json.writeStringField("kindred_version", info.getVersion());
            json.writeStringField("build_type", "kindred");
            // Official clients require these two. Kindred's builds are reproducible, and record neither a hash nor a
            // date.
            json.writeStringField("build_hash", "unknown");
            json.writeStringField("build_date", Instant.EPOCH.toString());
            json.writeBooleanField("build_snapshot", info.getVersion().endsWith("SNAPSHOT"));
            json.writeStringField("lucene_version", info.getLuceneVersion());
            json.writeStringField("minimum_wire_compatibility_version", dialect.minimumWireVersion());
            json.writeStringField("minimum_index_compatibility_version", dialect.minimumIndexVersion());
            json.writeEndObject();
            json.writeStringField("tagline", "Kindred: search for data that comes in families");
        });
    }
}
