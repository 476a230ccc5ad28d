package dev.kindred.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;

/** A small REST client for tests. */
public final class Rest {
    public static final ObjectMapper JSON = new ObjectMapper();

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final String url;
    private final Duration timeout;
    private final HttpClient http;
    private final String authorization;

    public record Answer(int status, String text, List<String> warnings) {
        public Answer(int status, String text) {
            this(status, text, List.of());
        }

        public JsonNode json() {
            return parse(text);
        }

        /** The reason of an error. */
        public String reason() {
            return json().at("/error/reason").asText();
        }
    }

    public Rest(String url) {
        this(url, Duration.ofMinutes(2));
    }

    public Rest(String url, Duration timeout) {
        this(url, timeout, HTTP, null);
    }

    private Rest(String url, Duration timeout, HttpClient http, String authorization) {
        this.url = url;
        this.timeout = timeout;
        this.http = http;
        this.authorization = authorization;
    }

    /** The same server through a client that trusts it, with an Authorization header unless that is null. */
    public Rest through(HttpClient client, String header) {
        return new Rest(url, timeout, client, header);
    }

    public String url() {
        return url;
    }

    public Answer call(String method, String path) {
        return call(method, path, "");
    }

    /** Sends a request. Only a broken connection throws, as an {@link UncheckedIOException}. */
    public Answer call(String method, String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .header("Content-Type", "application/json")
                .timeout(timeout);
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Answer(
                    response.statusCode(), response.body(), response.headers().allValues("Warning"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    public JsonNode ok(String method, String path) {
        return ok(method, path, "");
    }

    /** Sends a request that must succeed, in every item if it is a bulk. */
    public JsonNode ok(String method, String path, String body) {
        Answer answer = call(method, path, body);
        assertThat(answer.status()).as("%s %s: %s", method, path, answer.text()).isBetween(200, 299);
        JsonNode json = answer.json();
        assertThat(json.path("errors").asBoolean())
                .as("%s %s: %s", method, path, answer.text())
                .isFalse();
        return json;
    }

    public JsonNode search(String index, String body) {
        return ok("POST", "/" + index + "/_search", body);
    }

    /** The ids of the hits of a search or of inner hits, in order. */
    public static List<String> ids(JsonNode result) {
        return result.at("/hits/hits")
                .valueStream()
                .map(hit -> hit.path("_id").asText())
                .toList();
    }

    public static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(json, e);
        }
    }
}
