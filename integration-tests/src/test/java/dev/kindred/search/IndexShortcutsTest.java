package dev.kindred.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sorts and aggregations that work from postings and points answer as those that read every match. Each field has a twin
 * with the same values and no index, which can only take the plain way.
 */
class IndexShortcutsTest {
    private static final int SEGMENTS = 5;
    private static final long MINUTE = 60_000;

    /** Two days before St John's set its clocks back across midnight. */
    private static final long START = Instant.parse("2006-10-27T00:00:00Z").toEpochMilli();

    private static final Map<String, String> TYPES = Map.of(
            "user",
            "keyword",
            "tags",
            "keyword",
            "time",
            "date",
            "nanos",
            "date_nanos",
            "votes",
            "long",
            "price",
            "float",
            "sizes",
            "integer",
            "huge",
            "unsigned_long");

    private static final List<String> QUERIES = List.of(
            "{'match_all': {}}",
            "{'range': {'serial': {'gte': 2500}}}",
            "{'range': {'serial': {'lt': 6000}}}",
            "{'term': {'kin': 'child'}}",
            "{'has_child': {'type': 'child', 'query': {'range': {'votes': {'gte': -5}}}}}",
            "{'bool': {'must_not': {'has_parent': {'parent_type': 'parent', 'query': {'term': {'tags': 't1'}}}}}}");

    private static TestIndex index;

    @BeforeAll
    static void fill() {
        String twins = TYPES.entrySet().stream()
                .map(field -> "'%1$s': {'type': '%2$s'}, '%1$s_twin': {'type': '%2$s', 'index': false}"
                        .formatted(field.getKey(), field.getValue()))
                .collect(Collectors.joining(", "));
        index = new TestIndex(
                "shortcuts",
                1,
                "{'properties': {%s, 'kin': {'type': 'join', 'relations': {'parent': 'child'}}}}".formatted(twins));
        Random random = new Random(1);
        int serial = 0;
        for (int segment = 0; segment < SEGMENTS; segment++) {
            for (int count = segment == 1 ? 6_000 : 700; count > 0; count--) {
                index.put("d" + serial, source(serial++, random));
            }
            index.refresh();
        }
        for (int count = 0; count < 40; count++) {
            index.delete("d" + (serial - 1 - 2 * random.nextInt(300)));
        }
        index.refresh();
    }

    @AfterAll
    static void drop() {
        index.drop();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'terms': {'field': 'tags%s'}",
                "'terms': {'field': 'user%s', 'size': 30, 'exclude': 'u1.*'}, 'aggs': {'b': {'sum': {'field': 'serial'}}}",
                "'terms': {'field': 'tags%s', 'missing': 'none', 'min_doc_count': 0}",
                "'terms': {'field': 'tags%s', 'order': {'b': 'desc'}}, 'aggs': {'b': {'max': {'field': 'serial'}}}",
                "'terms': {'field': 'votes%s', 'size': 100}",
                "'terms': {'field': 'sizes%s'}",
                "'terms': {'field': 'huge%s', 'order': {'_key': 'desc'}}",
                "'histogram': {'field': 'huge%s', 'interval': 3e18}",
                "'multi_terms': {'terms': [{'field': 'user%s'}, {'field': 'kin'}]}",
                "'rare_terms': {'field': 'user%s'}",
                "'histogram': {'field': 'price%s', 'interval': 7.5, 'hard_bounds': {'min': -30, 'max': 20}}",
                "'histogram': {'field': 'votes%s', 'interval': 4, 'missing': 3}",
                "'date_histogram': {'field': 'time%s', 'calendar_interval': 'day', 'time_zone': 'America/St_Johns'}",
                "'date_histogram': {'field': 'time%s', 'fixed_interval': '17h'}, 'aggs': {'b': {'min': {'field': 'serial'}}}",
                "'date_histogram': {'field': 'nanos%s', 'calendar_interval': 'day'}"
            })
    void bucketsAreTheSame(String aggregation) {
        for (String query : QUERIES) {
            assertSame("/aggregations", "{'size': 0, 'query': " + query + ", 'aggs': {'a': {" + aggregation + "}}}");
        }
    }

    @Test
    void compositePagesAreTheSame() {
        Random random = new Random(2);
        for (int round = 0; round < 100; round++) {
            boolean byUser = random.nextBoolean();
            String after = random.nextInt(8) == 0
                    ? ""
                    : ", 'after': {'k': '%s', 'v': %d}"
                            .formatted(
                                    byUser
                                            ? "u" + random.nextInt(round % 10 == 0 ? 10 : 9_000)
                                            : "t" + random.nextInt(400),
                                    random.nextInt(4));
            assertSame(
                    "/aggregations",
                    "{'size': 0, 'query': " + QUERIES.get(random.nextInt(QUERIES.size()))
                            + ", 'aggs': {'a': {'aggs': {'b': {'sum': {'field': 'serial'}}}, 'composite': {'size': "
                            + random.nextInt(1, 20) + after
                            + ", 'sources': [{'k': {'terms': {'field': '" + (byUser ? "user" : "tags")
                            + "%s'}}}, {'v': {'terms': {'field': 'sizes'}}}]}}}}");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'time%s': 'desc'}",
                "{'time%s': 'asc'}",
                "{'huge%s': 'desc'}",
                "{'price%s': 'desc'}, {'user': 'asc'}",
                "{'votes%s': 'desc'}",
                "{'votes%s': {'order': 'asc', 'missing': '_first'}}",
                "{'sizes%s': {'order': 'desc', 'mode': 'min'}}"
            })
    void sortedPagesAndTotalsAreTheSame(String sort) {
        for (String query : QUERIES) {
            for (String options : List.of("'size': 3", "'from': 5, 'size': 5, 'track_total_hits': 1000")) {
                assertSame(
                        "/hits", "{" + options + ", '_source': false, 'query': " + query + ", 'sort': [" + sort + "]}");
            }
        }
    }

    /** A filter with a second, harmless clause is not recognised, and so stays. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'bool': {'filter': PARENT, 'must': {'has_child': {'type': 'child', 'score_mode': 'max', 'query': {'term': {'tags': 't2'}}}}}}",
                "{'bool': {'filter': PARENT, 'should': {'has_child': {'type': 'child', 'query': {'term': {'tags': 't2'}}}}}}",
                "{'bool': {'filter': [PARENT, {'has_child': {'type': 'child', 'max_children': 1, 'query': {'match_all': {}}}}]}}",
                "{'has_child': {'type': 'child', 'query': {'bool': {'filter': CHILD, 'must': {'term': {'tags': 't2'}}}}}}",
                "{'has_child': {'type': 'child', 'query': {'bool': {'filter': CHILD, 'should': {'term': {'tags': 't2'}}}}}}",
                "{'has_parent': {'parent_type': 'parent', 'query': {'bool': {'filter': [PARENT, {'term': {'tags': 't2'}}]}}}}",
                "{'bool': {'filter': CHILD, 'must': {'has_parent': {'parent_type': 'parent', 'query': {'term': {'tags': 't2'}}}}}}"
            })
    void anImpliedFilterChangesNothing(String query) {
        UnaryOperator<String> body = filter -> "{'query': %s}"
                .formatted(query.replace("PARENT", filter.formatted("parent"))
                        .replace("CHILD", filter.formatted("child")));

        JsonNode kept =
                index.search(body.apply("{'terms': {'kin': ['%s', 'other']}}")).path("hits");

        assertThat(kept.path("hits")).isNotEmpty();
        assertThat(index.search(body.apply("{'term': {'kin': '%s'}}")).path("hits"))
                .isEqualTo(kept);
    }

    private static void assertSame(String part, String body) {
        JsonNode plain = index.search(body.formatted("_twin")).at(part);

        assertThat(plain.isMissingNode()).isFalse();
        assertThat(index.search(body.formatted("")).at(part)).as(body).isEqualTo(plain);
    }

    private static String source(int serial, Random random) {
        Map<String, Object> values = new HashMap<>();
        values.put("user", "'u" + random.nextInt(9_000) + "'");
        values.put("time", START + serial * MINUTE / 2);
        values.put("nanos", START + serial * MINUTE);
        values.put("huge", Long.toUnsignedString(random.nextLong()));
        values.put("price", random.nextInt(-5_000, 5_000) / 100f);
        if (random.nextInt(10) > 0) {
            values.put("tags", List.of("'t" + random.nextInt(4) + "'", "'t" + random.nextInt(400) + "'"));
            values.put("votes", random.nextInt(-10, 10));
        }
        if (random.nextInt(3) == 0) {
            values.put("sizes", List.of(random.nextInt(4), random.nextInt(4)));
        }
        String kin = serial % 3 == 0
                ? "'parent'"
                : "{'name': 'child', 'parent': 'd%d'}".formatted(3 * random.nextInt(serial / 3 + 1));
        return values.entrySet().stream()
                .map(value -> "'%1$s': %2$s, '%1$s_twin': %2$s".formatted(value.getKey(), value.getValue()))
                .collect(Collectors.joining(", ", "{'serial': " + serial + ", 'kin': " + kin + ", ", "}"));
    }
}
