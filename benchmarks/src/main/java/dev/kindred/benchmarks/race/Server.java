package dev.kindred.benchmarks.race;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.impl.bootstrap.HttpRequester;
import org.apache.hc.core5.http.impl.bootstrap.RequesterBootstrap;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.support.ClassicRequestBuilder;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.util.Timeout;

/** A server that speaks the OpenSearch dialect. Thread-safe; connections are kept alive. */
record Server(String name, String url, int nodes) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** The JDK's blocking client waits a millisecond before each POST, to see whether the connection has closed. */
    private static final HttpRequester HTTP = RequesterBootstrap.bootstrap()
            .setTimeToLive(Timeout.ofSeconds(20))
            .setDefaultMaxPerRoute(16)
            .create();

    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(25);

    /** Sends a request that must succeed, and does not parse the answer. */
    byte[] send(String method, String path, String body) {
        ClassicRequestBuilder request = ClassicRequestBuilder.create(method).setUri(url + path);
        if (!body.isEmpty()) {
            request.setEntity(body.getBytes(UTF_8), ContentType.APPLICATION_JSON);
        }
        HttpHost host = HttpHost.create(URI.create(url));
        try (ClassicHttpResponse response =
                HTTP.execute(host, request.build(), Timeout.of(PATIENCE), HttpCoreContext.create())) {
            byte[] answer = EntityUtils.toByteArray(response.getEntity());
            if (response.getCode() >= 300) {
                throw new IllegalStateException(
                        name + " refused " + method + " " + path + ": " + new String(answer, UTF_8));
            }
            return answer;
        } catch (HttpException e) {
            throw new IllegalStateException(name + " did not answer " + method + " " + path + " in HTTP", e);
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
