package dev.kindred.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One index of a live OpenSearch, or of Elasticsearch 2 or newer, read over HTTP. */
final class RemoteIndex implements AutoCloseable {
    private static final int PAGE_SIZE = 1_000;
    private static final String KEEP_ALIVE = "5m";
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration ANSWER_TIMEOUT = Duration.ofMinutes(5);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();
    private final String base;
    private final String rawName;
    private final @Nullable String credentials;

    /** @param location as in {@code https://user:password@host:9200/index} */
    RemoteIndex(URI location) {
        String path = Objects.requireNonNullElse(location.getRawPath(), "").replaceFirst("/$", "");
        int slash = path.lastIndexOf('/');
        if (!Set.of("http", "https").contains(String.valueOf(location.getScheme()))
                || location.getHost() == null
                || slash < 0) {
            throw KindredException.illegalArgument("the source must look like http://HOST:PORT/INDEX");
        }
        this.base = location.getScheme() + "://" + location.getHost()
                + (location.getPort() < 0 ? "" : ":" + location.getPort()) + path.substring(0, slash);
        this.rawName = path.substring(slash + 1);
        this.credentials = location.getUserInfo();
    }

    String name() {
        return URLDecoder.decode(rawName.replace("+", "%2B"), UTF_8);
    }

    /** The index's settings, mappings and aliases. */
    JsonNode describe() throws IOException, InterruptedException {
        JsonNode indices = call("GET", "/" + rawName, null);
        if (indices.size() != 1) {
            throw KindredException.illegalArgument(
                    "[" + name() + "] must name one index at " + base + ", but names " + indices.size());
        }
        return indices.elements().next();
    }

    long count() throws IOException, InterruptedException {
        return call("GET", "/" + rawName + "/_count", null).path("count").asLong();
    }

    /** Passes on every hit of a query. A page that misses a shard fails, since it would lose documents unseen. */
    void scroll(JsonNode query, Consumer<JsonNode> hits) throws IOException, InterruptedException {
        ObjectNode search = Json.EXACT.createObjectNode().put("size", PAGE_SIZE).set("query", query);
        search.putArray("sort").add("_doc");
        JsonNode page = call("POST", "/" + rawName + "/_search?scroll=" + KEEP_ALIVE, search);
        while (true) {
            if (page.at("/_shards/failed").asInt() > 0 || page.path("timed_out").asBoolean()) {
                throw new IOException(base + " could not read all of its shards: " + page.path("_shards"));
            }
            String scrollId = page.path("_scroll_id").asText();
            ObjectNode next = Json.EXACT.createObjectNode();
            if (page.at("/hits/hits").isEmpty()) {
                next.putArray("scroll_id").add(scrollId);
                send("DELETE", "/_search/scroll", next);
                return;
            }
            page.at("/hits/hits").forEach(hits);
            page = call(
                    "POST", "/_search/scroll", next.put("scroll", KEEP_ALIVE).put("scroll_id", scrollId));
        }
    }

    private JsonNode call(String method, String path, @Nullable JsonNode body)
            throws IOException, InterruptedException {
        HttpResponse<String> response = send(method, path, body);
        if (response.statusCode() != 200) {
            throw new IOException(base + " answered " + response.statusCode() + " to " + method + " " + path + ": "
                    + TerminalText.oneLine(response.body(), 300));
        }
        try {
            return Json.EXACT.readTree(response.body());
        } catch (JsonProcessingException e) {
            throw new IOException(base + " did not answer " + method + " " + path + " with JSON", e);
        }
    }

    private HttpResponse<String> send(String method, String path, @Nullable JsonNode body)
            throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path))
                .timeout(ANSWER_TIMEOUT)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body.toString()));
        if (credentials != null) {
            request.header("Authorization", "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
        }
        try {
            return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (ConnectException e) {
            throw new IOException("nothing answers at " + base, e);
        }
    }

    @Override
    public void close() {
        http.close();
    }
}
