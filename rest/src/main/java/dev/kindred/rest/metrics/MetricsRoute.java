package dev.kindred.rest.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterInfoRequest;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.MonitoringGrpc;
import dev.kindred.proto.v1.ScrapeRequest;
import dev.kindred.proto.v1.ScrapeResponse;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.indices.IndexRoutes;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;

/**
 * The node's metrics. Prometheus looks for them at {@code /metrics}, which is also the path of an index of that name, so
 * {@code /_metrics} is there for callers that must never get the index.
 */
public final class MetricsRoute {
    private static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";
    private static final String INDEX = "metrics";

    private MetricsRoute() {}

    public static void addTo(Router router) {
        router.add("GET", request -> MetricsRoute::scrape, "/_metrics");
        router.add("GET", MetricsRoute::scrapeOrDescribeIndex, "/" + INDEX);
    }

    private static Route.Call scrapeOrDescribeIndex(RestRequest request) {
        if (request.accepts("text/plain") || request.accepts("application/openmetrics-text")) {
            return MetricsRoute::scrape;
        }
        IndexSelector named = IndexSelector.newBuilder().addNames(INDEX).build();
        Route.Call describe = IndexRoutes.get(request, named);
        return api -> exists(api, named) ? describe.run(api) : scrape(api);
    }

    /** False too where this node cannot tell: it has metrics even with no cluster, or without the coordinator role. */
    private static boolean exists(Channel api, IndexSelector index) {
        try {
            return !ClusterGrpc.newBlockingStub(api)
                            .info(ClusterInfoRequest.getDefaultInstance())
                            .getClusterUuid()
                            .isEmpty()
                    && !IndexRoutes.describe(api, index).isEmpty();
        } catch (StatusRuntimeException e) {
            return false;
        }
    }

    private static RestResponse scrape(Channel api) {
        ScrapeResponse metrics = MonitoringGrpc.newBlockingStub(api).scrape(ScrapeRequest.getDefaultInstance());
        return new RestResponse(200, CONTENT_TYPE, metrics.getText().getBytes(UTF_8));
    }
}
