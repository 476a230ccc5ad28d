package dev.kindred.benchmarks.race;

import dev.kindred.benchmarks.corpus.Site;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The end-to-end benchmark. It starts Kindred, and prints Markdown. */
@Command(
        name = "benchmarks/run",
        description = "Measures Kindred beside a peer. Run nothing else meanwhile.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class Race implements Callable<Integer> {
    private static final Set<Scenario> BOTH_ON_THE_SITE = EnumSet.of(Scenario.JOINS, Scenario.LOAD, Scenario.START);

    @Spec
    CommandSpec spec;

    @Parameters(
            index = "0",
            paramLabel = "PEER_URL",
            description = "An OpenSearch. Its indices named bench-* are replaced.")
    String peerUrl;

    @Parameters(index = "1..*", paramLabel = "SCENARIO", description = "Any of ${COMPLETION-CANDIDATES}.")
    List<Scenario> scenarios = List.of(Scenario.values());

    @Option(
            names = "--peer-command",
            description = "A shell command that runs the peer in the foreground, if it is not running yet."
                    + " Only then can its start be timed.")
    @Nullable
    String peerCommand;

    @Option(names = "--launcher", required = true, hidden = true)
    Path launcher;

    @Option(names = "--port", description = "The first of Kindred's ports, of which each node takes three.")
    int port = 9270;

    @Option(
            names = "--nodes",
            description = "Kindred's nodes. The peer needs as many: there is a shard for each, with a copy on all.")
    int nodes = 1;

    @Option(names = "--questions", description = "The size of the site, which has six documents a question.")
    int questions = 500_000;

    @Option(names = "--runs", description = "Timed requests a row, after twice as many to warm up.")
    int runs = 100;

    @Option(names = "--seconds", description = "How long each server is kept under load.")
    int seconds = 30;

    @Option(names = "--chart", paramLabel = "FILE", description = "Where to draw the joins, as SVG.")
    @Nullable
    Path chart;

    /** In the order they run: from {@code START} on, each drops or replaces the site. */
    enum Scenario {
        JOINS,
        COST,
        KINDS,
        LOAD,
        START,
        SKEW,
        LONG_IDS,
        SHARDS,
        DELETIONS,
        ROUTING,
        CHURN,
        ACROSS
    }

    public static void main(String[] arguments) {

        Locale.setDefault(Locale.ROOT);
        System.exit(new CommandLine(new Race())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        try (Launches launches = new Launches()) {
            Runtime.getRuntime().addShutdownHook(new Thread(launches::close));
            spec.commandLine().getErr().println("The servers' logs are in " + launches.folder() + " during the run.");
            run(launches.kindred(launcher, nodes, port), peerCommand == null ? null : launches.peer(peerCommand));
        }
        return CommandLine.ExitCode.OK;
    }

    private void run(Launched kindredProcess, @Nullable Launched peerProcess) throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        Server peer = new Server("Peer", peerUrl, nodes);
        Server kindred = new Server("Kindred", "http://127.0.0.1:" + port, nodes);
        peer.awaitNodes();
        kindred.awaitNodes();
        Site site = new Site(questions);
        SideBySide both = new SideBySide(peer, kindred, new Stopwatch(runs), out);
        KindredAlone alone = new KindredAlone(kindred, new Stopwatch(10 * runs), out);
        if (!Collections.disjoint(scenarios, BOTH_ON_THE_SITE)) {
            both.load(site, nodes);
        } else if (scenarios.contains(Scenario.COST) || scenarios.contains(Scenario.KINDS)) {
            Bulks.of(site, true).fill(kindred, SideBySide.INDEX, nodes);
        }
        for (Scenario scenario : EnumSet.copyOf(scenarios)) {
            out.printf("%n## %s%n", scenario.name().toLowerCase(Locale.ROOT));
            switch (scenario) {
                case JOINS -> draw(both.joins(site));
                case COST -> alone.cost(site);
                case KINDS -> alone.kinds(site);
                case LOAD -> new UnderLoad(site, Duration.ofSeconds(seconds), out).run(peer, kindred);
                case START -> {
                    StartTimes times = new StartTimes(out);
                    times.printHeader();
                    times.measure(kindred, kindredProcess);
                    if (peerProcess != null) {
                        times.measure(peer, peerProcess);
                    }
                }
                case SKEW -> both.loadAndJoin(new Site(questions, false, true), nodes);
                case LONG_IDS -> both.loadAndJoin(new Site(questions, true, false), nodes);
                case SHARDS -> both.loadAndJoin(site, 5);
                case DELETIONS -> both.deletions(site, nodes);
                case ROUTING -> alone.routing(new Site(questions / 10));
                case CHURN -> alone.churn(new Site(questions / 50));
                case ACROSS -> alone.acrossIndices();
            }
        }
        peer.delete(SideBySide.INDEX);
    }

    private void draw(Map<TimedSearch, Double> ratios) throws IOException {
        if (chart != null) {
            Files.writeString(chart, Chart.of(ratios));
        }
    }
}
