package dev.kindred.benchmarks.race;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.corpus.Site;
import java.io.PrintWriter;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** The scenarios that give the peer and Kindred the same work. */
record SideBySide(Server peer, Server kindred, Stopwatch stopwatch, PrintWriter out) {
    static final String INDEX = "bench-site";

    private static final int COUNTED_HITS = 10_000;
    private static final int DELETED_ONE_IN = 3;

    void load(Site site, int shards) {
        Bulks bulks = Bulks.of(site, true);
        double theirs = bulks.fill(peer, INDEX, shards);
        double ours = bulks.fill(kindred, INDEX, shards);
        out.printf(
                "%nIndexing %,d documents into %d shards: %,.0f a second on the peer, %,.0f on Kindred, %.2fx%n",
                site.posts(), shards, theirs, ours, ours / theirs);
    }

    /** Returns how many times faster than the peer each join is. */
    Map<TimedSearch, Double> joins(Site site) {
        out.printf("%n| Median ms | Peer | Kindred | Ratio |%n|---|--:|--:|--:|%n");
        Map<TimedSearch, Double> ratios = new EnumMap<>(TimedSearch.class);
        for (TimedSearch row : TimedSearch.values()) {
            Map<Integer, byte[]> theirs = new HashMap<>();
            Map<Integer, byte[]> ours = new HashMap<>();
            double[] millis = stopwatch.medians(
                    round -> theirs.put(round, ask(peer, row, site, round)),
                    round -> ours.put(round, ask(kindred, row, site, round)));
            theirs.forEach((round, answer) -> {
                if (total(answer) != total(requireNonNull(ours.get(round)))) {
                    throw new IllegalStateException(
                            "the totals differ for " + row.request(new SplittableRandom(round), site));
                }
            });
            out.printf("| %s | %.2f | %.2f | %.1f |%n", row.label, millis[0], millis[1], millis[0] / millis[1]);
            if (row.isJoin()) {
                ratios.put(row, millis[0] / millis[1]);
            }
        }
        DoubleSummaryStatistics logRatios =
                ratios.values().stream().mapToDouble(Math::log).summaryStatistics();
        out.printf(
                "%nJoins: geometric mean %.1fx, lowest %.1fx%n",
                Math.exp(logRatios.getAverage()), Math.exp(logRatios.getMin()));
        return ratios;
    }

    void loadAndJoin(Site site, int shards) {
        load(site, shards);
        joins(site);
    }

    /** The joins once one document in three is deleted. */
    void deletions(Site site, int shards) {
        load(site, shards);
        Bulks deletes = new Bulks();
        site.forEach(post -> {
            if (Math.floorMod(post.id().hashCode(), DELETED_ONE_IN) == 0) {
                deletes.delete(post.id(), post.question());
            }
        });
        deletes.sendTo(peer, INDEX);
        deletes.sendTo(kindred, INDEX);
        joins(site);
    }

    private static byte[] ask(Server server, TimedSearch row, Site site, int round) {
        SplittableRandom random = new SplittableRandom(round);
        String request = row.request(random, site);
        if (row == TimedSearch.AFTER_WRITE) {
            TimedSearch.writeAndRefresh(
                    server, INDEX, site.questionId(random.nextInt(site.questions())), "late" + round);
        }
        return server.search(INDEX, request);
    }

    private static long total(byte[] answer) {
        return Math.min(
                COUNTED_HITS, Server.parse(answer).at("/hits/total/value").asLong());
    }
}
