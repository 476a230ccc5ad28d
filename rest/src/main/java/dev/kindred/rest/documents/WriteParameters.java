package dev.kindred.rest.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;

/** The URL parameters that every writing route takes. */
public final class WriteParameters {
    private static final Map<String, RefreshPolicy> POLICIES = Map.of(
            "", RefreshPolicy.REFRESH_NOW,
            "true", RefreshPolicy.REFRESH_NOW,
            "false", RefreshPolicy.REFRESH_LATER,
            "wait_for", RefreshPolicy.REFRESH_WAIT);

    private WriteParameters() {}

    static RefreshPolicy read(RestRequest request) {
        request.applyTimeouts();
        return readUntimed(request);
    }

    /** Refuses what Kindred cannot honour, and gives the refresh policy. It leaves the timeout to the caller. */
    public static RefreshPolicy readUntimed(RestRequest request) {
        request.parameter("pipeline").ifPresent(WriteParameters::refusePipeline);
        return request.parameter("refresh")
                .map(value -> value.asChoice(POLICIES))
                .orElse(RefreshPolicy.REFRESH_LATER);
    }

    /** How many copies of each shard must be in service first; -1 for all. */
    public static int requiredCopies(RestRequest request) {
        return request.parameter("wait_for_active_shards")
                .map(value -> {
                    if (value.asString().equals("all")) {
                        return -1;
                    }
                    if (value.asInt() < 0) {
                        throw value.expected("[all] or a number of copies");
                    }
                    return value.asInt();
                })
                .orElse(0);
    }

    public static void refusePipeline(JsonValue pipeline) {
        if (!pipeline.asString().equals("_none")) {
            throw KindredException.unsupported("an ingest [pipeline]");
        }
    }
}
