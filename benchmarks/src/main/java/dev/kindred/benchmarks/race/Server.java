package dev.kindred.benchmarks.race;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** A server that speaks the OpenSearch dialect. Thread-safe; connections are kept alive. */
record Server(String name, String url, int nodes) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(25);

    /** Sends a request that must succeed, and does not parse the answer. */
    byte[] send(String method, String path, String body) {
        try {
            HttpURLConnection connection =
                    (HttpURLConnection) URI.create(url + path).toURL().openConnection();
            connection.setRequestMethod(method);
            if (!body.isEmpty()) {
                connection.setRequestProperty("Content-Type", "application/json");
                connection.setDoOutput(true);
                connection.getOutputStream().write(body.getBytes(UTF_8));
            }
            boolean failed = connection.getResponseCode() >= 300;
            try (InputStream answer = failed ? connection.getErrorStream() : connection.getInputStream()) {
                byte[] bytes = answer.readAllBytes();
                if (failed) {
                    throw new IllegalStateException(
                            name + " refused " + method + " " + path + ": " + new String(bytes, UTF_8));
                }
                return bytes;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(name + " did not answer " + method + " " + path, e);
        }
    }

    JsonNode call(String method, String path, String body) {
        return parse(send(method, path, body));
    }

    byte[] search(String index, String body) {
        return send("POST", "/" + index + "/_search?request_cache=false", body);
    }

    void bulk(String index, String lines) {
        byte[] answer = send("POST", "/" + index + "/_bulk", lines);
        // Parsing every answer would take from the servers a share of the processor.
        if (!new String(answer, 0, Math.min(answer.length, 64), UTF_8).contains("\"errors\":false")) {
            throw new IllegalStateException(
                    name + " refused a document: " + parse(answer).findValue("error"));
        }
    }

    void recreate(String index, int shards, String properties) {
        delete(index);
        send(
                "PUT",
                "/" + index,
                "{\"settings\":{\"number_of_shards\":" + shards + ",\"number_of_replicas\":" + (nodes - 1)
                        + "},\"mappings\":{\"properties\":" + properties + "}}");
        send("GET", "/_cluster/health/" + index + "?wait_for_status=green", "");
    }

    void delete(String index) {
        send("DELETE", "/" + index + "?ignore_unavailable=true", "");
    }

    void refresh(String index) {
        send("POST", "/" + index + "/_refresh", "");
    }

    long total(String path, String search) {
        return call("POST", path, search).at("/hits/total/value").asLong();
    }

    void awaitNodes() {
        await(() -> call("GET", "/_cluster/health", "").path("number_of_nodes").asInt() == nodes);
    }

    /** Asks until the answer is yes. A server that is starting may refuse the question, or not listen yet. */
    void await(BooleanSupplier question) {
        long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
        RuntimeException lastFailure = null;
        while (System.nanoTime() < deadlineNanos) {
            try {
                if (question.getAsBoolean()) {
                    return;
                }
            } catch (UncheckedIOException | IllegalStateException e) {
                lastFailure = e;
            }
            Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
        }
        throw new IllegalStateException(name + " at " + url + " did not get ready on " + nodes + " nodes", lastFailure);
    }

    static JsonNode parse(byte[] answer) {
        try {
            return JSON.readTree(answer);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
