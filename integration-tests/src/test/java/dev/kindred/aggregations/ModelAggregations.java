package dev.kindred.aggregations;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes random trees of aggregations, each with a brute-force way to compute its answer. */
final class ModelAggregations {
    private static final Map<String, List<String>> CHILDREN =
            Map.of("farm", List.of("field", "loan"), "field", List.of("crop"));

    private final Random random;
    private final Collection<Item> documents;

    /** A request, and the part of its answer that must hold over some documents. */
    record Case(Map<String, Object> request, Function<List<Item>, Map<String, Object>> answer) {}

    ModelAggregations(Random random, Collection<Item> documents) {
        this.random = random;
        this.documents = documents;
    }

    /** An aggregation over documents of a relation or, if {@code nested}, over their nested objects. */
    Case next(String relation, boolean nested, int depth) {
        String prefix = nested ? Item.PART + "." : "";
        if (depth == 0) {
            return metric(prefix);
        }
        Supplier<Case> inside = () -> next(relation, nested, depth - 1);
        return switch (random.nextInt(13)) {
            case 0 -> terms(prefix, inside.get());
            case 1 -> termsByMetric(prefix, inside.get());
            case 2 -> histogram(prefix, inside.get());
            case 3 -> ranges(prefix, inside.get());
            case 4 ->
                lone(
                        "filter",
                        Map.of("term", Map.of(prefix + "tags", "t1")),
                        inside.get(),
                        items -> having(items, item -> item.tags().contains("t1")));
            case 5 ->
                lone(
                        "missing",
                        Map.of("field", prefix + "numbers"),
                        inside.get(),
                        items -> having(items, item -> item.numbers().isEmpty()));
            case 6 ->
                nested
                        ? stepOut(relation, depth)
                        : lone(
                                "nested",
                                Map.of("path", Item.PART),
                                next(relation, true, depth - 1),
                                items -> items.stream()
                                        .flatMap(item -> item.parts().stream())
                                        .toList());
            case 7, 8 -> rareTerms(prefix, inside.get());
            default -> nested ? stepOut(relation, depth) : join(relation, depth);
        };
    }

    private Case join(String relation, int depth) {
        List<String> children = CHILDREN.getOrDefault(relation, List.of());
        if (!children.isEmpty() && (relation.equals("farm") || random.nextBoolean())) {
            String child = children.get(random.nextInt(children.size()));
            return lone(
                    "children",
                    Map.of("type", child),
                    next(child, false, depth - 1),
                    items -> related(items, Item::id, item -> item.relation().equals(child) ? item.parent() : ""));
        }
        return lone(
                "parent",
                Map.of("type", relation),
                next(relation.equals("crop") ? "field" : "farm", false, depth - 1),
                items -> related(items, Item::parent, Item::id));
    }

    private Case stepOut(String relation, int depth) {
        return lone(
                "reverse_nested",
                Map.of(),
                next(relation, false, depth - 1),
                items -> related(items, Item::id, Item::id));
    }

    private List<Item> related(List<Item> items, Function<Item, String> from, Function<Item, String> to) {
        Set<String> keys = items.stream().map(from).collect(Collectors.toSet());
        return having(documents, item -> keys.contains(to.apply(item)));
    }

    private Case metric(String prefix) {
        return switch (random.nextInt(4)) {
            case 0 ->
                new Case(
                        Map.of("cardinality", Map.of("field", prefix + "tags")),
                        items -> Map.of("value", byTag(items).size()));
            case 1 ->
                new Case(
                        Map.of("value_count", Map.of("field", prefix + "numbers")),
                        items -> Map.of("value", statistics(items).getCount()));
            case 2 ->
                new Case(
                        Map.of("top_hits", Map.of("size", 1)),
                        items -> Map.of("hits", Map.of("total", Map.of("value", items.size()))));
            default ->
                new Case(Map.of("stats", Map.of("field", prefix + "numbers")), items -> {
                    LongSummaryStatistics stats = statistics(items);
                    return stats.getCount() == 0
                            ? Map.of("count", 0, "sum", 0)
                            : Map.of(
                                    "count",
                                    stats.getCount(),
                                    "sum",
                                    stats.getSum(),
                                    "min",
                                    stats.getMin(),
                                    "max",
                                    stats.getMax());
                });
        };
    }

    private Case terms(String prefix, Case inside) {
        int size = random.nextInt(1, 5);
        return new Case(
                request("terms", Map.of("field", prefix + "tags", "size", size, "shard_size", 100), inside), items -> {
                    List<Map.Entry<String, List<Item>>> sorted = byTag(items).entrySet().stream()
                            .sorted(Comparator.comparingInt(
                                    tag -> -tag.getValue().size()))
                            .toList();
                    return Map.of(
                            "buckets", buckets(sorted.stream().limit(size), inside),
                            "sum_other_doc_count",
                                    sorted.stream()
                                            .skip(size)
                                            .mapToInt(tag -> tag.getValue().size())
                                            .sum());
                });
    }

    private Case termsByMetric(String prefix, Case inside) {
        Map<String, Object> request = Map.of(
                "terms",
                        Map.of(
                                "field",
                                prefix + "tags",
                                "size",
                                2,
                                "shard_size",
                                100,
                                "order",
                                Map.of("by.sum", "asc")),
                "aggs", Map.of("by", Map.of("stats", Map.of("field", prefix + "numbers")), "a", inside.request()));
        return new Case(
                request,
                items -> Map.of(
                        "buckets",
                        buckets(
                                byTag(items).entrySet().stream()
                                        .sorted(Comparator.comparingLong(tag ->
                                                statistics(tag.getValue()).getSum()))
                                        .limit(2),
                                inside)));
    }

    /** With few documents in a bucket, many a term is rare on one shard and common on another or in all. */
    private Case rareTerms(String prefix, Case inside) {
        int maxDocCount = random.nextInt(1, random.nextInt(2, 20));
        boolean ofTags = random.nextBoolean();
        Map<String, Object> body =
                Map.of("field", prefix + (ofTags ? "tags" : "numbers"), "max_doc_count", maxDocCount);
        return new Case(
                request("rare_terms", body, inside),
                items -> Map.of(
                        "buckets",
                        ofTags
                                ? rarest(byTag(items), maxDocCount, inside)
                                : rarest(byNumber(items), maxDocCount, inside)));
    }

    private static <K> List<Map<String, Object>> rarest(
            NavigableMap<K, List<Item>> groups, int maxDocCount, Case inside) {
        return buckets(
                groups.entrySet().stream()
                        .filter(group -> group.getValue().size() <= maxDocCount)
                        .sorted(Comparator.comparingInt(
                                group -> group.getValue().size())),
                inside);
    }

    private static NavigableMap<Long, List<Item>> byNumber(List<Item> items) {
        NavigableMap<Long, List<Item>> groups = new TreeMap<>();
        items.forEach(item -> Set.copyOf(item.numbers())
                .forEach(number ->
                        groups.computeIfAbsent(number, key -> new ArrayList<>()).add(item)));
        return groups;
    }

    private Case histogram(String prefix, Case inside) {
        long interval = random.nextInt(7, 20);
        return new Case(
                request("histogram", Map.of("field", prefix + "numbers", "interval", interval), inside), items -> {
                    LongSummaryStatistics stats = statistics(items);
                    Stream<Long> starts = stats.getCount() == 0
                            ? Stream.empty()
                            : Stream.iterate(
                                    Math.floorDiv(stats.getMin(), interval) * interval,
                                    start -> start <= stats.getMax(),
                                    start -> start + interval);
                    return Map.of(
                            "buckets",
                            buckets(
                                    starts.map(start -> Map.entry(start, within(items, start, start + interval))),
                                    inside));
                });
    }

    private Case ranges(String prefix, Case inside) {
        List<Object> ranges = List.of(Map.of("key", "high", "from", 5), Map.of("key", "low", "to", 12));
        return new Case(
                request("range", Map.of("field", prefix + "numbers", "ranges", ranges), inside),
                items -> Map.of(
                        "buckets",
                        buckets(
                                Stream.of(
                                        Map.entry("low", within(items, Long.MIN_VALUE, 12)),
                                        Map.entry("high", within(items, 5, Long.MAX_VALUE))),
                                inside)));
    }

    /** Pages of a composite aggregation over both fields, all at once. */
    static List<Map<String, Object>> combinations(List<Item> items, Case inside) {
        Map<Map<String, Object>, List<Item>> groups = new LinkedHashMap<>();
        byTag(items)
                .descendingMap()
                .forEach((tag, tagged) -> tagged.stream()
                        .flatMap(item -> item.numbers().stream())
                        .sorted()
                        .forEach(number ->
                                groups.put(Map.of("tag", tag, "number", number), within(tagged, number, number + 1))));
        return buckets(groups.entrySet().stream(), inside);
    }

    private static Case lone(String kind, Map<String, Object> body, Case inside, UnaryOperator<List<Item>> step) {
        return new Case(request(kind, body, inside), items -> {
            List<Item> reached = step.apply(items);
            return Map.of("doc_count", reached.size(), "a", inside.answer().apply(reached));
        });
    }

    private static Map<String, Object> request(String kind, Map<String, Object> body, Case inside) {
        return Map.of(kind, body, "aggs", Map.of("a", inside.request()));
    }

    private static <K> List<Map<String, Object>> buckets(Stream<Map.Entry<K, List<Item>>> groups, Case inside) {
        return groups.map(group -> Map.of(
                        "key",
                        group.getKey(),
                        "doc_count",
                        group.getValue().size(),
                        "a",
                        inside.answer().apply(group.getValue())))
                .toList();
    }

    private static NavigableMap<String, List<Item>> byTag(List<Item> items) {
        NavigableMap<String, List<Item>> groups = new TreeMap<>();
        items.forEach(item -> Set.copyOf(item.tags())
                .forEach(tag ->
                        groups.computeIfAbsent(tag, key -> new ArrayList<>()).add(item)));
        return groups;
    }

    private static LongSummaryStatistics statistics(List<Item> items) {
        return items.stream()
                .flatMap(item -> item.numbers().stream())
                .mapToLong(Long::longValue)
                .summaryStatistics();
    }

    private static List<Item> within(List<Item> items, long from, long to) {
        return having(items, item -> item.numbers().stream().anyMatch(number -> number >= from && number < to));
    }

    static List<Item> having(Collection<Item> items, Predicate<Item> test) {
        return items.stream().filter(test).toList();
    }
}
