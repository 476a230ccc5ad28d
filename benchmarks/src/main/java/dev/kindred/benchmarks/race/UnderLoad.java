package dev.kindred.benchmarks.race;

import com.google.common.math.Quantiles;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.RateLimiter;
import dev.kindred.benchmarks.corpus.Site;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Eight clients send every kind of join as fast as they are answered, while 1,000 writes a second arrive. */
record UnderLoad(Site site, Duration length, PrintWriter out) {
    private static final int CLIENTS = 8;
    private static final int BULKS_PER_SECOND = 10;
    private static final int WRITES_PER_BULK = 100;
    private static final List<TimedSearch> JOINS = Arrays.stream(TimedSearch.values())
            .filter(row -> row.isJoin() && row != TimedSearch.AFTER_WRITE)
            .toList();

    void run(Server peer, Server kindred) {
        out.printf("%n| Under load | Joins a second | p99 ms | Writes a second |%n|---|--:|--:|--:|%n");
        measure(peer);
        measure(kindred);
    }

    private void measure(Server server) {
        long endNanos = System.nanoTime() + length.toNanos();
        List<Future<List<Double>>> clients = new ArrayList<>();
        long writes;
        try (ExecutorService threads = Executors.newFixedThreadPool(CLIENTS)) {
            for (int client = 0; client < CLIENTS; client++) {
                SplittableRandom random = new SplittableRandom(client);
                clients.add(threads.submit(() -> search(server, random, endNanos)));
            }
            writes = write(server, endNanos);
        }
        List<Double> millis = clients.stream()
                .flatMap(client -> Futures.getUnchecked(client).stream())
                .toList();
        double seconds = length.toMillis() / 1e3;
        out.printf(
                "| %s | %,.0f | %.1f | %,.0f |%n",
                server.name(),
                millis.size() / seconds,
                Quantiles.percentiles().index(99).compute(millis),
                writes / seconds);
    }

    private List<Double> search(Server server, SplittableRandom random, long endNanos) {
        List<Double> millis = new ArrayList<>();
        for (long start = System.nanoTime(); start < endNanos; start = System.nanoTime()) {
            server.search(
                    SideBySide.INDEX, JOINS.get(random.nextInt(JOINS.size())).request(random, site));
            millis.add((System.nanoTime() - start) / 1e6);
        }
        return millis;
    }

    private long write(Server server, long endNanos) {
        RateLimiter pace = RateLimiter.create(BULKS_PER_SECOND);
        SplittableRandom random = new SplittableRandom(0);
        long written = 0;
        while (System.nanoTime() < endNanos) {
            pace.acquire();
            StringBuilder lines = new StringBuilder();
            for (int i = 0; i < WRITES_PER_BULK; i++) {
                String question = site.questionId(random.nextInt(site.questions()));
                lines.append("{\"index\":{\"_id\":\"busy%d\",\"routing\":\"%s\"}}\n%s\n"
                        .formatted(written++, question, TimedSearch.lateAnswer(question)));
            }
            server.bulk(SideBySide.INDEX, lines.toString());
        }
        return written;
    }
}
