package dev.kindred.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code top_children} over several shards, against a model that plays the rounds on plain lists. */
class TopChildrenTest {
    private static final String MAPPINGS = "{'properties': {'kin': {'type': 'join', 'relations': {'item': 'review'}},"
            + " 'stars': {'type': 'integer'}, 'price': {'type': 'integer'}}}";

    private record Review(String id, String item, int stars) {}

    private record Ask(
            String mode, int from, int size, int factor, int increment, boolean exact, int minStars, int maxPrice) {
        int window() {
            return from + size;
        }

        String body() {
            String children = "{'function_score': {'query': {'range': {'stars': {'gte': %d}}},".formatted(minStars)
                    + " 'field_value_factor': {'field': 'stars'}, 'boost_mode': 'replace'}}";
            String top =
                    "{'top_children': {'type': 'review', 'query': %s, 'score': '%s', 'factor': %d, 'incremental_factor': %d, 'exact': %b}}"
                            .formatted(children, mode, factor, increment, exact);
            String query = maxPrice == Integer.MAX_VALUE
                    ? top
                    : "{'bool': {'must': %s, 'filter': {'range': {'price': {'lte': %d}}}}}".formatted(top, maxPrice);
            return "{'from': %d, 'size': %d, 'query': %s}".formatted(from, size, query);
        }
    }

    /** One shard of the model. Stars are all different, so which children are the best is never in doubt. */
    private static final class ModelShard {
        private final List<Review> best;
        private long take;

        ModelShard(List<Review> reviews, Ask ask) {
            this.best = reviews.stream()
                    .filter(review -> review.stars() >= ask.minStars())
                    .sorted(Comparator.comparingInt(Review::stars).reversed())
                    .toList();
            this.take = ask.exact() ? Integer.MAX_VALUE : (long) ask.window() * ask.factor();
        }

        List<Review> taken() {
            return best.subList(0, (int) Math.min(take, best.size()));
        }

        boolean hasMore() {
            return take < best.size();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 3", "3, 5"})
    void roundsEqualTheModel(long seed, int shardCount) {
        Random random = new Random(seed);
        TestIndex index = new TestIndex("top", shardCount, MAPPINGS);
        Map<String, Integer> prices = new HashMap<>();
        List<Review> reviews = load(index, random, prices);
        IndexMetadata placement = IndexMetadata.standalone(
                "model",
                IndexSettings.newBuilder().setNumberOfShards(shardCount).build(),
                Mapping.getDefaultInstance());
        Collection<List<Review>> byShard = reviews.stream()
                .collect(Collectors.groupingBy(review -> placement.shardOf(review.item())))
                .values();

        int mostRounds = 0;
        for (int i = 0; i < 60; i++) {
            Ask ask = new Ask(
                    List.of("max", "sum", "avg").get(random.nextInt(3)),
                    random.nextInt(3),
                    1 + random.nextInt(12),
                    1 + random.nextInt(5),
                    2 + random.nextInt(2),
                    random.nextInt(8) == 0,
                    random.nextInt(reviews.size()),
                    random.nextBoolean() ? Integer.MAX_VALUE : random.nextInt(100));
            mostRounds = Math.max(mostRounds, check(index.search(ask.body()), ask, byShard, prices));
        }
        assertThat(mostRounds).isGreaterThan(3);
        index.drop();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void oneParentWithHundredsOfBetterChildrenStarvesNoOther(int shardCount) {
        TestIndex index = new TestIndex("starve", shardCount, MAPPINGS).put("hog", "{'kin': 'item'}");
        for (int i = 0; i < 400; i++) {
            put(index, new Review("h" + i, "hog", 1_000 + i));
        }
        for (int i = 0; i < 20; i++) {
            put(index.put("i" + i, "{'kin': 'item'}"), new Review("r" + i, "i" + i, 1 + i));
        }
        index.refresh();

        assertThat(index.ids(new Ask("max", 0, 5, 5, 2, false, 0, Integer.MAX_VALUE).body()))
                .containsExactly("hog", "i19", "i18", "i17", "i16");
        String everyChild = "{'query': {'top_children': {'type': 'review', 'query': {'match_all': {}}}}}";
        assertThat(index.call("POST", "_count", everyChild).json().path("count").asInt())
                .isEqualTo(21);
        index.drop();
    }

    /** A few items hold most reviews, and the best ones. Some reviews are orphans, and some are deleted. */
    private static List<Review> load(TestIndex index, Random random, Map<String, Integer> prices) {
        for (int i = 0; i < 60; i++) {
            if (random.nextInt(10) > 0) {
                prices.put("i" + i, random.nextInt(100));
                index.put("i" + i, "{'kin': 'item', 'price': %d}".formatted(prices.get("i" + i)));
            }
        }
        List<Review> reviews = new ArrayList<>();
        for (int stars = 1; stars <= 600; stars++) {
            reviews.add(new Review("r" + stars, "i" + random.nextInt(random.nextInt(700) < stars ? 3 : 60), stars));
        }
        Collections.shuffle(reviews, random);
        for (int i = 0; i < reviews.size(); i++) {
            put(index, reviews.get(i));
            if (i % 250 == 0) {
                index.refresh();
            }
        }
        index.refresh();
        for (int i = 0; i < 40; i++) {
            index.delete(reviews.remove(random.nextInt(reviews.size())).id());
        }
        index.refresh();
        return reviews;
    }

    private static void put(TestIndex index, Review review) {
        index.put(
                review.id(),
                "{'kin': {'name': 'review', 'parent': '%s'}, 'stars': %d}".formatted(review.item(), review.stars()));
    }

    private static int check(JsonNode answer, Ask ask, Collection<List<Review>> byShard, Map<String, Integer> prices) {
        List<ModelShard> shards =
                byShard.stream().map(reviews -> new ModelShard(reviews, ask)).toList();
        int rounds = 1;
        while (takeMore(shards, ask, prices)) {
            rounds++;
        }
        Map<String, Double> scores = scores(shards.stream().flatMap(shard -> shard.taken().stream()), ask, prices);
        assertThat(answer.at("/top_children/rounds").asInt()).as("%s", ask).isEqualTo(rounds);
        assertThat(answer.at("/hits/total/value").asInt()).as("%s", ask).isEqualTo(scores.size());
        assertThat(answer.at("/hits/total/relation").asText())
                .as("%s", ask)
                .isEqualTo(shards.stream().anyMatch(ModelShard::hasMore) ? "gte" : "eq");
        checkPage(answer, ask, scores);
        if (ask.mode().equals("max")) {
            checkPage(answer, ask, scores(shards.stream().flatMap(shard -> shard.best.stream()), ask, prices));
        }
        return rounds;
    }

    private static boolean takeMore(List<ModelShard> shards, Ask ask, Map<String, Integer> prices) {
        List<Double> ranked = ranked(scores(shards.stream().flatMap(shard -> shard.taken().stream()), ask, prices));
        List<ModelShard> again = shards.stream()
                .filter(ModelShard::hasMore)
                .filter(shard -> ranked.size() < ask.window()
                        || (ask.mode().equals("max") && shard.taken().getLast().stars() > ranked.get(ask.window() - 1)))
                .toList();
        again.forEach(shard -> shard.take *= ask.increment());
        return !again.isEmpty();
    }

    private static void checkPage(JsonNode answer, Ask ask, Map<String, Double> scores) {
        List<Double> page =
                ranked(scores).stream().skip(ask.from()).limit(ask.size()).toList();
        JsonNode hits = answer.at("/hits/hits");
        assertThat(hits).as("%s", ask).hasSize(page.size());
        for (int i = 0; i < page.size(); i++) {
            assertThat(hits.get(i).path("_score").asDouble())
                    .as("%s", ask)
                    .isCloseTo(page.get(i), within(0.01))
                    .isCloseTo(scores.get(hits.get(i).path("_id").asText()), within(0.01));
        }
    }

    private static Map<String, Double> scores(Stream<Review> taken, Ask ask, Map<String, Integer> prices) {
        Map<String, Double> scores = new HashMap<>();
        taken.filter(review -> prices.containsKey(review.item()) && prices.get(review.item()) <= ask.maxPrice())
                .collect(Collectors.groupingBy(Review::item, Collectors.summarizingDouble(Review::stars)))
                .forEach((item, stars) -> scores.put(
                        item,
                        switch (ask.mode()) {
                            case "max" -> stars.getMax();
                            case "sum" -> stars.getSum();
                            default -> stars.getAverage();
                        }));
        return scores;
    }

    private static List<Double> ranked(Map<String, Double> scores) {
        return scores.values().stream().sorted(Comparator.reverseOrder()).toList();
    }
}
