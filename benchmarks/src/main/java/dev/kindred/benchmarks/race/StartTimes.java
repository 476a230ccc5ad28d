package dev.kindred.benchmarks.race;

import com.google.common.math.Quantiles;
import java.io.PrintWriter;
import java.util.stream.DoubleStream;

/** The time from starting a server's command to its first answer. */
record StartTimes(PrintWriter out) {
    private static final int RESTARTS = 3;
    private static final String JOIN =
            TimedSearch.search(TimedSearch.hasChild("answer", TimedSearch.match("m0"), "none", ""), "");

    void printHeader() {
        out.printf("%n| Median seconds to the first answer | With the site | Empty |%n|---|--:|--:|%n");
    }

    /** The server must hold the site, and is left empty. */
    void measure(Server server, Launched process) {
        server.send("POST", "/" + SideBySide.INDEX + "/_flush", "");
        long total = server.total("/" + SideBySide.INDEX + "/_search", JOIN);
        double loaded = median(
                process, () -> server.await(() -> server.total("/" + SideBySide.INDEX + "/_search", JOIN) == total));
        server.delete(SideBySide.INDEX);
        double empty = median(process, () -> server.await(() -> server.total("/bench-*/_search", "{}") == 0));
        out.printf("| %s | %.1f | %.1f |%n", server.name(), loaded, empty);
    }

    private static double median(Launched process, Runnable awaitAnswer) {
        return Quantiles.median()
                .computeInPlace(DoubleStream.generate(() -> process.secondsToRestart(awaitAnswer))
                        .limit(RESTARTS)
                        .toArray());
    }
}
