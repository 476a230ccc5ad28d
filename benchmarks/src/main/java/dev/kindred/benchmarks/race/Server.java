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

/** A server that speaks the OpenSearch dialect. Thread-safe; connections are kept alive. */
record Server(String name, String url) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int START_ATTEMPTS = 600;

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
                "{\"settings\":{\"number_of_shards\":" + shards
                        + ",\"number_of_replicas\":0},\"mappings\":{\"properties\":" + properties + "}}");
    }

    void delete(String index) {
        send("DELETE", "/" + index + "?ignore_unavailable=true", "");
    }

    void refresh(String index) {
        send("POST", "/" + index + "/_refresh", "");
    }

    void awaitStart() {
        for (int attempt = 1; ; attempt++) {
            try {
                send("GET", "/_cluster/health", "");
                return;
            } catch (UncheckedIOException e) {
                if (attempt == START_ATTEMPTS) {
                    throw e;
                }
                Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
            }
        }
    }

    static JsonNode parse(byte[] answer) {
        try {
            return JSON.readTree(answer);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
