package dev.kindred.benchmarks.race;

import dev.kindred.benchmarks.corpus.Site;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The end-to-end benchmark. It prints Markdown. */
@Command(
        name = "benchmarks/run",
        description = "Measures Kindred beside a peer. Run nothing else meanwhile.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class Race implements Runnable {
    @Spec
    CommandSpec spec;

    @Parameters(
            index = "0",
            paramLabel = "PEER_URL",
            description = "A running OpenSearch. Its indices named bench-* are replaced.")
    String peerUrl;

    @Parameters(index = "1..*", paramLabel = "SCENARIO", description = "Any of ${COMPLETION-CANDIDATES}.")
    List<Scenario> scenarios = List.of(Scenario.values());

    @Option(names = "--kindred", description = "The Kindred to measure.")
    String kindredUrl = "http://127.0.0.1:9200";

    @Option(names = "--questions", description = "The size of the site, which has six documents a question.")
    int questions = 500_000;

    @Option(names = "--runs", description = "Timed requests a row, after twice as many to warm up.")
    int runs = 100;

    @Option(names = "--seconds", description = "How long each server is kept under load.")
    int seconds = 30;

    enum Scenario {
        JOINS,
        COST,
        KINDS,
        LOAD,
        SHAPES,
        ROUTING,
        CHURN,
        ACROSS
    }

    public static void main(String[] arguments) {
        System.setProperty("http.maxConnections", "32");
        Locale.setDefault(Locale.ROOT);
        System.exit(new CommandLine(new Race())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        Server peer = new Server("Peer", peerUrl);
        Server kindred = new Server("Kindred", kindredUrl);
        kindred.awaitStart();
        Site site = new Site(questions);
        SideBySide both = new SideBySide(peer, kindred, new Stopwatch(runs), out);
        KindredAlone alone = new KindredAlone(kindred, new Stopwatch(10 * runs), out);
        if (!Collections.disjoint(scenarios, EnumSet.range(Scenario.JOINS, Scenario.LOAD))) {
            both.load(site, 1);
        }
        // In this order, since SHAPES replaces the site that those before it search.
        for (Scenario scenario : EnumSet.copyOf(scenarios)) {
            switch (scenario) {
                case JOINS -> both.joins(site);
                case COST -> alone.cost(site);
                case KINDS -> alone.kinds(site);
                case LOAD -> new UnderLoad(site, Duration.ofSeconds(seconds), out).run(peer, kindred);
                case SHAPES -> both.shapes(questions);
                case ROUTING -> alone.routing(new Site(questions / 10));
                case CHURN -> alone.churn(new Site(questions / 50));
                case ACROSS -> alone.acrossIndices();
            }
        }
        peer.delete(SideBySide.INDEX);
        kindred.delete(SideBySide.INDEX);
    }
}
