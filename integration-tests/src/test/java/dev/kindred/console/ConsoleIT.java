package dev.kindred.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console in a real browser. {@code -Dkindred.screenshot=FILE} saves the picture that the manual shows. */
class ConsoleIT {
    private static final String MARKUP = "<img src=x onerror=window.injected=1>";

    @Test
    void showsTheClusterItsFamiliesAndUsersTextAsText(@TempDir Path profile) throws IOException {
        try (EmbeddedCluster cluster = new EmbeddedCluster(3);
                Browser browser = new Browser(profile)) {
            Rest rest = cluster.rest();
            rest.ok("PUT", "/orchards", sample("definition.json"));
            rest.ok("POST", "/orchards/_bulk?refresh=true", sample("documents.ndjson"));
            rest.ok("PUT", "/questions", """
                    {"settings": {"number_of_shards": 2},
                     "mappings": {"properties": {"post": {"type": "join", "relations": {"question": ["answer", "vote"], "answer": "comment"}}}}}""");
            rest.ok("GET", "/_cluster/health?wait_for_status=green&timeout=90s");

            browser.open(rest.url() + "/_console");
            browser.awaitText("#health", "green");
            browser.awaitText("#results .tree ul ul .relation", "harvest");
            assertThat(browser.texts(".node")).hasSize(3);
            assertThat(browser.texts("#nodes .copy")).hasSize(15);
            assertThat(browser.texts("#nodes .copy.leader")).hasSize(5);
            assertThat(browser.texts(".diagram title")).contains("orchard", "tree", "harvest", "vote");
            assertThat(browser.texts(".bucket")).containsExactly("harvest11", "tree7", "orchard4");
            if (System.getProperty("kindred.screenshot") != null) {
                browser.click("Families");
                browser.awaitText("#outcome", "hits in");
                browser.screenshot(Path.of(System.getProperty("kindred.screenshot")));
            }

            for (String example : browser.texts("#examples button")) {
                browser.click(example);
                browser.awaitText("#outcome", "hits in");
                assertThat(browser.texts(".error")).as(example).isEmpty();
            }

            rest.ok(
                    "PUT",
                    "/orchards/_doc/%3Cb%3E?refresh=true",
                    "{\"kin\": \"orchard\", \"region\": \"" + MARKUP + "\"}");
            rest.ok(
                    "PUT",
                    "/orchards/_doc/sapling?refresh=true",
                    "{\"kin\": {\"name\": \"tree\", \"parent\": \"<b>\"}}");
            run(
                    browser,
                    "{\"query\": {\"ids\": {\"values\": [\"<b>\"]}}, \"aggs\": {\"r\": {\"terms\": {\"field\": \"region\"}}}}");
            browser.awaitText(".bucket .key", MARKUP);
            browser.click("family");
            browser.awaitText(".tree ul .id", "sapling");
            assertThat(browser.texts(".hit .fields").getFirst()).contains(MARKUP);
            assertThat(browser.texts("#results img, #results b")).isEmpty();

            run(browser, "{\"query\": {\"has_childs\": {}}}");
            browser.awaitText(".error", "has_childs");
        }
    }

    private static void run(Browser browser, String request) {
        browser.evaluate("document.getElementById('body').value = arguments[0]", request);
        browser.click("Run");
    }

    private static String sample(String name) throws IOException {
        return Resources.toString(Resources.getResource("demo/" + name), UTF_8);
    }
}
