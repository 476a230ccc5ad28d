package dev.kindred.cli.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.UrlEscapers;
import dev.kindred.rest.RestApi;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.Json;
import io.grpc.Channel;
import java.io.IOException;

/**
 * Runs REST requests in this process and sends their calls over gRPC, so that commands take and print the JSON that
 * users know.
 */
public final class RestOverGrpc {
    private final Router router = RestApi.router();
    private final Channel api;

    public RestOverGrpc(Channel api) {
        this.api = api;
    }

    public JsonNode call(String method, String path, String body) throws IOException {
        return Json.EXACT.readTree(
                router.call(api, method, path, body.getBytes(UTF_8)).body());
    }

    /** A name or a value as part of a path or a query string. */
    public static String encode(String text) {
        return UrlEscapers.urlFormParameterEscaper().escape(text).replace("+", "%20");
    }
}
