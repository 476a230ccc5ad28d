package dev.kindred.rest.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.v1.MonitoringGrpc;
import dev.kindred.proto.v1.ScrapeRequest;
import dev.kindred.proto.v1.ScrapeResponse;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Router;
import io.grpc.Channel;

/** {@code GET /metrics}, which hides an index of that name from this one route. */
public final class MetricsRoute {
    private static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private MetricsRoute() {}

    public static void addTo(Router router) {
        router.add("GET", request -> MetricsRoute::scrape, "/metrics");
    }

    private static RestResponse scrape(Channel api) {
        ScrapeResponse metrics = MonitoringGrpc.newBlockingStub(api).scrape(ScrapeRequest.getDefaultInstance());
        return new RestResponse(200, CONTENT_TYPE, metrics.getText().getBytes(UTF_8));
    }
}
