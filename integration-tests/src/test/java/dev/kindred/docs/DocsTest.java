package dev.kindred.docs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kindred.cli.Kindred;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Runs the requests in the manual, and follows its links. A search must find something, unless its block is marked
 * no-hits. A block marked "json answer" shows part of the answer to the request before it.
 */
class DocsTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(http|http no-hits|json answer)\\n(.*?)^```");
    private static final Pattern OPTION_ROW = Pattern.compile("(?m)^\\| `(--[^`]+)` \\| (?:`([^`]+)` \\|)?");
    private static final Pattern REQUEST_LINE = Pattern.compile("(?m)^(?=(GET|PUT|POST|DELETE|HEAD) /)");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");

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
    void theRequestsOfAPageSucceedInOrderAndGiveTheAnswersShown(Path page) throws IOException {
        cluster.rest().ok("DELETE", "/_all");
        JsonNode answer = MissingNode.getInstance();
        for (MatchResult block : BLOCK.matcher(Files.readString(page)).results().toList()) {
            if (block.group(1).equals("json answer")) {
                assertShows(Rest.parse(block.group(2)), answer, "the answer " + answer + " at ");
            } else {
                answer = send(block.group(2), block.group(1).equals("http"));
            }
        }
    }

    /** An object may leave keys out. Arrays and values must be shown as they are. */
    private static void assertShows(JsonNode shown, JsonNode actual, String where) {
        assertThat(actual.getNodeType()).as(where).isEqualTo(shown.getNodeType());
        if (shown.isObject()) {
            shown.forEachEntry((key, value) -> assertShows(value, actual.path(key), where + "/" + key));
        } else if (shown.isArray()) {
            assertThat(actual).as(where).hasSameSizeAs(shown);
            for (int i = 0; i < shown.size(); i++) {
                assertShows(shown.get(i), actual.get(i), where + "/" + i);
            }
        } else {
            assertThat(actual).as(where).isEqualTo(shown);
        }
    }

    /** Returns the answer to the last request. */
    private static JsonNode send(String requests, boolean expectHits) {
        JsonNode answer = MissingNode.getInstance();
        for (String request : REQUEST_LINE.split(requests)) {
            String[] parts = request.split("[ \n]", 3);
            answer = cluster.rest().ok(parts[0], parts[1], parts[2].isBlank() ? "" : parts[2]);
            JsonNode total = answer.at("/hits/total");
            if (!total.isMissingNode()) {
                assertThat((total.isObject() ? total.get("value") : total).asLong() > 0)
                        .as(request)
                        .isEqualTo(expectHits);
            }
        }
        return answer;
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadToFilesAndHeadings(Path page) throws IOException {
        for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertThat(target).exists();
            if (link.group(2) != null) {
                assertThat(anchors(target)).as("the headings of %s", target).contains(link.group(2));
            }
        }
    }

    private static List<String> anchors(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.startsWith("#"))
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .strip()
                        .replace(' ', '-'))
                .toList();
    }

    /** A default that the table sets as code must be the option's value. One in words is worked out at start. */
    @Test
    void theTableOfStartHasEveryOptionWithItsDefault() throws IOException {
        String page = Files.readString(ROOT.resolve("docs/command-line.md"));
        String section = page.substring(page.indexOf("## Start"), page.indexOf("## Load"));
        Map<String, String> shown = OPTION_ROW
                .matcher(section)
                .results()
                .collect(Collectors.toMap(row -> row.group(1), row -> Objects.toString(row.group(2), "")));

        Map<String, String> actual =
                Kindred.commandLine().getSubcommands().get("start").getCommandSpec().options().stream()
                        .filter(option -> !option.usageHelp() && !option.versionHelp())
                        .collect(Collectors.toMap(DocsTest::usage, DocsTest::defaultOf));

        assertThat(shown).containsExactlyInAnyOrderEntriesOf(actual);
    }

    private static String usage(OptionSpec option) {
        return option.longestName() + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
    }

    private static String defaultOf(OptionSpec option) {
        return option.initialValue() instanceof List<?> values
                ? values.stream()
                        .map(String::valueOf)
                        .collect(Collectors.joining(","))
                        .toLowerCase(Locale.ROOT)
                : Objects.toString(option.initialValue(), "");
    }
}
