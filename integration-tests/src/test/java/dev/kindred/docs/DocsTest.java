package dev.kindred.docs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the requests in the manual, and follows its links. A search must find something, unless its block is marked no-hits. */
class DocsTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    private static final Pattern HTTP_BLOCK = Pattern.compile("(?ms)^```http( no-hits)?\\n(.*?)^```");
    private static final Pattern REQUEST_LINE = Pattern.compile("(?m)^(?=(GET|PUT|POST|DELETE|HEAD) /)");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]+)[^)]*\\)");

    private static EmbeddedCluster cluster;

    @BeforeAll
    static void start() throws IOException {
        cluster = new EmbeddedCluster(1);
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    static List<Path> pages() throws IOException {
        try (Stream<Path> manual = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(ROOT.resolve("README.md")),
                            manual.filter(page -> page.toString().endsWith(".md"))
                                    .sorted())
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void theRequestsOfAPageSucceedInOrderAndItsSearchesFindSomething(Path page) throws IOException {
        cluster.rest().ok("DELETE", "/_all");
        HTTP_BLOCK
                .matcher(Files.readString(page))
                .results()
                .forEach(block -> send(block.group(2), block.group(1) == null));
    }

    private static void send(String requests, boolean expectHits) {
        for (String request : REQUEST_LINE.split(requests)) {
            String[] parts = request.split("[ \n]", 3);
            JsonNode answer = cluster.rest().ok(parts[0], parts[1], parts[2].isBlank() ? "" : parts[2]);
            JsonNode total = answer.at("/hits/total");
            if (!total.isMissingNode()) {
                assertThat((total.isObject() ? total.get("value") : total).asLong() > 0)
                        .as(request)
                        .isEqualTo(expectHits);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadToFiles(Path page) throws IOException {
        assertThat(LINK.matcher(Files.readString(page)).results().map(link -> page.resolveSibling(link.group(1))))
                .allMatch(Files::exists);
    }
}
