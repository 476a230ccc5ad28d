package dev.kindred.search;

import static dev.kindred.search.TestIndex.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortTest {
    private static final int FARMS = 40;

    private static final List<Field> FIELDS = new ArrayList<>();
    private static final Map<String, Long> FOUNDED = new HashMap<>();
    private static TestIndex land;

    private record Field(String id, String farm, List<Long> acres, String crop) {}

    @BeforeAll
    static void load() {
        land = new TestIndex("sort", 3, """
                {'properties': {'kin': {'type': 'join', 'relations': {'farm': ['field', 'loan']}},
                 'acres': {'type': 'long'}, 'crop': {'type': 'keyword'}, 'founded': {'type': 'date'}}}""");
        Random random = new Random(7);
        for (int i = 0; i < FARMS; i++) {
            if (i % 7 != 0) {
                FOUNDED.put("f" + i, 1_750_000_000_000L + random.nextInt(10));
            }
            land.put("f" + i, "{'kin': 'farm', 'founded': %s}".formatted(FOUNDED.get("f" + i)));
            land.put("l" + i, "{'kin': {'name': 'loan', 'parent': 'f%d'}, 'acres': 999}".formatted(i));
        }
        for (int i = 0; i < 120; i++) {
            Field field = new Field(
                    "p" + i,
                    "f" + random.nextInt(FARMS),
                    random.longs(random.nextInt(3), -5, 20).boxed().toList(),
                    "crop" + random.nextInt(9));
            FIELDS.add(field);
            land.put(
                    field.id(),
                    "{'kin': {'name': 'field', 'parent': '%s'}, 'acres': %s, 'crop': '%s'}"
                            .formatted(field.farm(), field.acres(), field.crop()));
            if (i % 40 == 39) {
                land.refresh();
            }
        }
        for (int i = 0; i < 15; i++) {
            land.delete(FIELDS.remove(random.nextInt(FIELDS.size())).id());
        }
        land.refresh();
    }

    @AfterAll
    static void drop() {
        land.drop();
    }

    @ParameterizedTest
    @CsvSource({
        "min, asc, _last",
        "max, desc, _first",
        "sum, desc, _last",
        "sum, asc, 4",
        "avg, asc, _first",
        "avg, desc, _last"
    })
    void parentsSortByTheirFilteredChildren(String mode, String order, String missing) {
        Function<String, Double> key = farm -> {
            LongSummaryStatistics acres = fieldsOf(farm)
                    .filter(field -> !field.crop().equals("crop0"))
                    .flatMap(field -> field.acres().stream())
                    .collect(Collectors.summarizingLong(Long::longValue));
            if (acres.getCount() == 0) {
                return missing.equals("4") ? 4 : missing.equals("_last") == order.equals("asc") ? 1e9 : -1e9;
            }
            return switch (mode) {
                case "min" -> (double) acres.getMin();
                case "max" -> (double) acres.getMax();
                case "sum" -> (double) acres.getSum();
                default -> acres.getAverage();
            };
        };
        String sort =
                "{'acres': {'order': '%s', 'mode': '%s', 'missing': '%s', 'children': {'type': 'field', 'filter': %s}}}"
                        .formatted(order, mode, missing, "{'bool': {'must_not': {'term': {'crop': 'crop0'}}}}");
        Comparator<String> ascending = Comparator.comparing(key);

        assertThat(pages("farm", sort))
                .isEqualTo(sorted(farms(), order.equals("asc") ? ascending : ascending.reversed()));
    }

    @Test
    void parentsSortByTheirChildrensNumberAndKeywords() {
        assertThat(pages("farm", "{'_count': {'order': 'desc', 'children': {'type': 'field'}}}"))
                .isEqualTo(sorted(
                        farms(),
                        Comparator.comparingLong(farm -> -fieldsOf(farm).count())));
        Function<String, String> firstCrop =
                farm -> fieldsOf(farm).map(Field::crop).sorted().findFirst().orElse("~");
        assertThat(pages("farm", "{'crop': {'children': {'type': 'field'}}}"))
                .isEqualTo(sorted(farms(), Comparator.comparing(firstCrop)));
    }

    @Test
    void childrenSortByTheirParentsDateToTheMillisecond() {
        Map<String, Long> founded = FIELDS.stream()
                .collect(Collectors.toMap(Field::id, field -> FOUNDED.getOrDefault(field.farm(), Long.MAX_VALUE)));

        assertThat(pages("field", "{'founded': {'parent': {'type': 'farm'}}}"))
                .isEqualTo(sorted(founded.keySet().stream(), Comparator.comparing(founded::get)));
    }

    @Test
    void collapseKeepsTheBestOfEachGroupOnAnyShard() {
        Map<String, List<String>> groups = new LinkedHashMap<>();
        FIELDS.stream()
                .sorted(Comparator.comparing(Field::id).reversed())
                .forEach(field -> groups.computeIfAbsent(field.crop(), crop -> new ArrayList<>())
                        .add(field.id()));
        List<List<String>> page = List.copyOf(groups.values()).subList(1, 5);

        JsonNode answer = land.search("""
                {'query': {'term': {'kin': 'field'}}, 'sort': {'_id': 'desc'}, 'from': 1, 'size': 4,
                 'collapse': {'field': 'crop', 'inner_hits': {'name': 'all', 'size': 100, 'sort': {'_id': 'desc'}}}}""");

        assertThat(Rest.ids(answer)).isEqualTo(page.stream().map(List::getFirst).toList());
        assertThat(answer.at("/hits/hits").valueStream().map(hit -> Rest.ids(hit.at("/inner_hits/all"))))
                .isEqualTo(page);
    }

    @Test
    void minScorePicksTheGroupsButNotTheirInnerHits() {
        JsonNode answer = land.search("""
                {'query': {'bool': {'filter': {'term': {'kin': 'field'}}, 'should': {'ids': {'values': ['%s']}}}},
                 'min_score': 1, 'collapse': {'field': 'crop', 'inner_hits': {'name': 'all'}}}""".formatted(FIELDS.getFirst().id()));

        assertThat(Rest.ids(answer)).containsExactly(FIELDS.getFirst().id());
        assertThat(answer.at("/hits/hits/0/inner_hits/all/hits/total/value").asLong())
                .isEqualTo(FIELDS.stream()
                        .filter(field -> field.crop().equals(FIELDS.getFirst().crop()))
                        .count());
    }

    @Test
    void keysOfEveryTypeMergeAcrossShardsAsTheyCompareWithinOne() {
        TestIndex index = new TestIndex("keys", 3, """
                {'properties': {'ip': {'type': 'ip'}, 'word': {'type': 'keyword'}, 'f': {'type': 'float'}, 'i': {'type': 'integer'}}}""")
                .put("1", "{'ip': '9.0.0.1', 'word': '\uFF5E', 'f': -1.5, 'i': [1, 4]}")
                .put("2", "{'ip': '10.0.0.1', 'word': '\uD83C\uDF7A', 'f': 0.1, 'i': 4}")
                .put("3", "{}")
                .refresh();

        for (String key : List.of("'ip'", "'word'", "'f'", "{'i': {'mode': 'avg'}}")) {
            assertThat(pages(index, "{'match_all': {}}", key, 1)).as(key).containsExactly("1", "2", "3");
        }
        JsonNode hits = index.search(
                        "{'sort': ['ip', 'f', {'i': {'mode': 'avg'}}, {'none': {'unmapped_type': 'long'}}]}")
                .at("/hits/hits");
        assertThat(hits.at("/0/sort")).isEqualTo(tree("['9.0.0.1', -1.5, 3, 9223372036854775807]"));
        assertThat(hits.at("/2/sort")).isEqualTo(tree("[null, 'Infinity', 2147483647, 9223372036854775807]"));
        index.drop();
    }

    @Test
    void aNestedSortFiltersEachLevel() {
        TestIndex index = new TestIndex("nested-sort", 1, """
                {'properties': {'trip': {'type': 'nested', 'properties': {'open': {'type': 'boolean'},
                 'leg': {'type': 'nested', 'properties': {'km': {'type': 'long'}}}}}}}""")
                .put(
                        "a",
                        "{'trip': [{'open': false, 'leg': {'km': 1}}, {'open': true, 'leg': [{'km': 30}, {'km': 9}]}]}")
                .put("b", "{'trip': {'open': true, 'leg': {'km': 20}}}")
                .put("c", "{}")
                .refresh();
        String sort = "{'sort': {'trip.leg.km': {'mode': 'sum', 'nested': %s}}}";
        String open = "{'path': 'trip', 'filter': {'term': {'trip.open': true}}, 'nested': {'path': 'trip.leg'}}";

        assertThat(index.search(sort.formatted(open)).findValues("sort"))
                .hasToString("[[20], [39], [9223372036854775807]]");
        assertThat(index.ids(sort.formatted("{'path': 'trip.leg', 'max_children': 1}")))
                .containsExactly("a", "b", "c");
        index.drop();
    }

    private static List<String> pages(String relation, String sort) {
        return pages(land, "{'term': {'kin': '%s'}}".formatted(relation), sort, 17);
    }

    /** Every hit, a page at a time through {@code search_after}. */
    private static List<String> pages(TestIndex index, String query, String sort, int size) {
        List<String> ids = new ArrayList<>();
        String after = "";
        while (true) {
            JsonNode page = index.search(
                    "{'query': %s, 'sort': [%s, '_id'], 'size': %d%s}".formatted(query, sort, size, after));
            ids.addAll(Rest.ids(page));
            if (Rest.ids(page).size() < size) {
                return ids;
            }
            after = ", 'search_after': " + page.at("/hits/hits/" + (size - 1) + "/sort");
        }
    }

    private static List<String> sorted(Stream<String> ids, Comparator<String> order) {
        return ids.sorted(order.thenComparing(Comparator.naturalOrder())).toList();
    }

    private static Stream<String> farms() {
        return IntStream.range(0, FARMS).mapToObj(i -> "f" + i);
    }

    private static Stream<Field> fieldsOf(String farm) {
        return FIELDS.stream().filter(field -> field.farm().equals(farm));
    }
}
