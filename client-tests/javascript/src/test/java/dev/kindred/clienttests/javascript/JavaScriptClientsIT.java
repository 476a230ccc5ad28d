package dev.kindred.clienttests.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the tests in {@code src/test/js}, each against a process in its dialect. */
class JavaScriptClientsIT {
    @AutoClose
    private static KindredProcess opensearch;

    @AutoClose
    private static KindredProcess elasticsearch;

    @BeforeAll
    static void start(@TempDir Path first, @TempDir Path second) throws IOException, InterruptedException {
        opensearch = KindredProcess.start(first);
        elasticsearch = KindredProcess.start(second, "--dialect=elasticsearch-8");
    }

    @ParameterizedTest
    @ValueSource(strings = {"elasticsearch.test.js", "opensearch.test.js"})
    void passes(String file, @TempDir Path folder) throws IOException, InterruptedException {
        Path output = folder.resolve("output");
        ProcessBuilder builder = new ProcessBuilder("node", "--test-reporter=tap", "src/test/js/" + file)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().put("OPENSEARCH_URL", opensearch.url());
        builder.environment().put("ELASTICSEARCH_URL", elasticsearch.url());
        Process node = builder.start();
        try {
            assertThat(node.waitFor(2, TimeUnit.MINUTES)).as("node ends").isTrue();
        } finally {
            node.destroyForcibly();
        }

        String report = Files.readString(output);
        assertThat(node.exitValue()).as(report).isZero();
        assertThat(report).containsPattern("# pass [1-9]");
    }
}
