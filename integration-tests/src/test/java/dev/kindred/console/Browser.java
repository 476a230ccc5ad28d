package dev.kindred.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.node.Network;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** A headless Chromium, driven through {@code chromedriver}, which must be on the PATH. */
final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Process driver;
    private final Rest rest;
    private final String session;

    Browser(Path profile) throws IOException {
        int port = Network.freeLoopbackPorts().httpPort();
        driver = new ProcessBuilder("chromedriver", "--port=" + port)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        rest = new Rest("http://127.0.0.1:" + port);
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--hide-scrollbars",
                "--window-size=1360,1090",
                "--user-data-dir=" + profile));
        if (System.getProperty("user.name").equals("root")) {
            flags.add("--no-sandbox");
        }
        try {
            await().atMost(PATIENCE)
                    .ignoreExceptions()
                    .until(() -> rest.ok("GET", "/status").at("/value/ready").asBoolean());
            Map<String, Object> capabilities =
                    Map.of("alwaysMatch", Map.of("goog:chromeOptions", Map.of("args", flags)));
            session = "/session/"
                    + post("/session", Map.of("capabilities", capabilities))
                            .path("sessionId")
                            .asText();
        } catch (RuntimeException | AssertionError e) {
            driver.destroy();
            throw e;
        }
    }

    void open(String url) {
        post(session + "/url", Map.of("url", url));
    }

    JsonNode evaluate(String script, Object... arguments) {
        return post(session + "/execute/sync", Map.of("script", script, "args", arguments));
    }

    /** The text of each element that a selector matches. */
    List<String> texts(String selector) {
        return evaluate("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector)
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    void awaitText(String selector, String part) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(texts(selector))
                        .as("%s in %s", selector, texts("#results"))
                        .anyMatch(text -> text.contains(part)));
    }

    void click(String label) {
        evaluate("[...document.querySelectorAll('button')].find(b => b.textContent === arguments[0]).click()", label);
    }

    void screenshot(Path file) throws IOException {
        Files.write(
                file,
                Base64.getDecoder()
                        .decode(rest.ok("GET", session + "/screenshot")
                                .path("value")
                                .asText()));
    }

    private JsonNode post(String path, Map<String, Object> body) {
        return rest.ok("POST", path, Rest.JSON.valueToTree(body).toString()).path("value");
    }

    @Override
    public void close() {
        try {
            rest.call("DELETE", session);
        } finally {
            driver.destroy();
        }
    }
}
