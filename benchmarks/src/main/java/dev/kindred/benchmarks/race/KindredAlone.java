package dev.kindred.benchmarks.race;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.corpus.Site;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The scenarios that compare Kindred with itself, or that the peer cannot run. */
record KindredAlone(Server kindred, Stopwatch stopwatch, PrintWriter out) {
    private static final String OTHER = "bench-other";
    private static final int CHURN_ROUNDS = 20;
    private static final int JOINED_KEYS = 1_000_000;

    /** What a selective join costs beyond its child query, and whether that grows with the index. */
    void cost(Site loaded) {
        Site tenth = new Site(loaded.questions() / 10);
        Bulks.of(tenth, true).fill(kindred, OTHER, 1);
        double[] millis = stopwatch.medians(
                round -> kindred.search(SideBySide.INDEX, TimedSearch.search(marker(round), "")),
                round -> kindred.search(SideBySide.INDEX, selectiveJoin(round)),
                round -> kindred.search(OTHER, selectiveJoin(round)));
        double[] written = stopwatch.medians(
                round -> writeAndJoin(SideBySide.INDEX, loaded, round), round -> writeAndJoin(OTHER, tenth, round));
        out.printf(
                "%nA join of %d children: %.2f ms, %.2f times its child query, and %.2f times the same join in a tenth of the documents%n",
                Site.ANSWERS_PER_MARKER, millis[1], millis[1] / millis[0], millis[1] / millis[2]);
        out.printf(
                "Write, refresh and that join: %.2f ms, %.2f times the same in a tenth of the documents%n",
                written[0], written[0] / written[1]);
        out.printf("Link table: %.1f bytes a document%n", linkBytes(SideBySide.INDEX) / loaded.posts());
        kindred.delete(OTHER);
    }

    /** Replaces every family with one of other ids, again and again. */
    void churn(Site site) {
        kindred.recreate(OTHER, 1, Bulks.SITE_MAPPING);
        out.printf("%nLink table as every family is replaced, in bytes a live document:");
        for (int round = 0; round < CHURN_ROUNDS; round++) {
            String now = round + "-";
            String before = (round - 1) + "-";
            Bulks bulks = new Bulks();
            site.forEach(post -> {
                bulks.delete(before + post.id(), before + post.question());
                bulks.index(
                        now + post.id(),
                        now + post.question(),
                        post.toJson().replace("\"parent\":\"", "\"parent\":\"" + now));
            });
            bulks.sendTo(kindred, OTHER);
            out.printf(" %.1f", linkBytes(OTHER) / site.posts());
        }
        out.println();
        kindred.delete(OTHER);
    }

    void routing(Site site) {
        Bulks routed = Bulks.of(site, true);
        Bulks unrouted = Bulks.of(site, false);
        // The first of each warms its code.
        double[] rates = Stream.of(routed, unrouted, routed, unrouted)
                .mapToDouble(bulks -> bulks.fill(kindred, OTHER, 5))
                .toArray();
        out.printf(
                "%nLoading %,d documents into 5 shards: %,.0f a second with routing, %,.0f with none, %.0f%%%n",
                site.posts(), rates[2], rates[3], 100 * rates[3] / rates[2]);
        kindred.delete(OTHER);
    }

    void acrossIndices() {
        Bulks owners = new Bulks();
        Bulks farms = new Bulks();
        for (int i = 0; i < JOINED_KEYS; i++) {
            String owner =
                    UUID.nameUUIDFromBytes(Integer.toString(i).getBytes(UTF_8)).toString();
            owners.index(owner, "", "{}");
            farms.index("f" + i, "", "{\"owner\":\"" + (i % 2 == 0 ? owner : "nobody") + "\"}");
        }
        kindred.recreate("bench-owners", 1, "{}");
        kindred.recreate(OTHER, 1, "{\"owner\":{\"type\":\"keyword\"}}");
        owners.sendTo(kindred, "bench-owners");
        farms.sendTo(kindred, OTHER);
        String join = """
                {"query":{"terms":{"owner":{"index":"bench-owners","path":"_id","query":{"match_all":{}}}}}}""";
        double millis = new Stopwatch(1)
                .medians(round -> {
                    long count = kindred.call("POST", "/" + OTHER + "/_count", join)
                            .path("count")
                            .asLong();
                    if (count != JOINED_KEYS / 2) {
                        throw new IllegalStateException("the join found " + count + " documents");
                    }
                })[0];
        long heapBytes = requireNonNull(
                        kindred.call("GET", "/_nodes/stats/jvm", "").findValue("heap_max_in_bytes"))
                .asLong();
        out.printf(
                "%nA join across indices on %,d keys of 36 characters: %,.0f ms, in a heap of %d MB%n",
                JOINED_KEYS, millis, heapBytes >> 20);
        kindred.delete("bench-owners," + OTHER);
    }

    /** The same question put with top_children, with has_child, and to answers nested in their questions. */
    void kinds(Site site) {
        Map<String, List<String>> answers = new LinkedHashMap<>();
        site.forEach(post -> {
            if (post.relation().equals("answer")) {
                answers.computeIfAbsent(post.parent(), question -> new ArrayList<>())
                        .add("{\"body\":\"" + post.text() + "\"}");
            }
        });
        Bulks nested = new Bulks();
        answers.forEach(
                (question, bodies) -> nested.index(question, "", "{\"answers\":[" + String.join(",", bodies) + "]}"));
        kindred.recreate(OTHER, 1, "{\"answers\":{\"type\":\"nested\",\"properties\":{\"body\":{\"type\":\"text\"}}}}");
        nested.sendTo(kindred, OTHER);

        out.printf("%n| Median ms, by best answer | top_children | has_child | nested |%n|---|--:|--:|--:|%n");
        kindsRow("1% of answers match", 150, 150);
        kindsRow("20% match", 5, 11);
        kindred.delete(OTHER);
    }

    private void kindsRow(String label, int firstWord, int words) {
        IntFunction<String> query = round -> TimedSearch.match("w" + (firstWord + round % words));
        double[] millis = stopwatch.medians(
                round -> kindred.search(
                        SideBySide.INDEX,
                        TimedSearch.search(
                                "{\"top_children\":{\"type\":\"answer\",\"query\":" + query.apply(round) + "}}", "")),
                round -> kindred.search(
                        SideBySide.INDEX,
                        TimedSearch.search(TimedSearch.hasChild("answer", query.apply(round), "max", ""), "")),
                round -> kindred.search(
                        OTHER,
                        TimedSearch.search(
                                "{\"nested\":{\"path\":\"answers\",\"score_mode\":\"max\",\"query\":"
                                        + query.apply(round).replace("body", "answers.body") + "}}",
                                "")));
        out.printf("| %s | %.2f | %.2f | %.2f |%n", label, millis[0], millis[1], millis[2]);
    }

    private void writeAndJoin(String index, Site site, int round) {
        TimedSearch.writeAndRefresh(
                kindred,
                index,
                site.questionId(new SplittableRandom(round).nextInt(site.questions())),
                "later" + round);
        kindred.search(index, selectiveJoin(round));
    }

    private double linkBytes(String index) {
        return kindred.call("GET", "/" + index + "/_stats/id_cache", "")
                .at("/_all/total/id_cache/memory_size_in_bytes")
                .asDouble();
    }

    private static String marker(int round) {
        return TimedSearch.match("m" + round % Site.MARKERS);
    }

    private static String selectiveJoin(int round) {
        return TimedSearch.search(TimedSearch.hasChild("answer", marker(round), "max", ""), "");
    }
}
