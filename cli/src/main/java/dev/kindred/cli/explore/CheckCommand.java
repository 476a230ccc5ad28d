package dev.kindred.cli.explore;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.JsonOption;
import dev.kindred.cli.terminal.TerminalText;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred check}. */
@Command(
        name = "check",
        description = "Finds orphans, misrouted children and duplicate ids. The exit code is 1 if there are any.",
        footerHeading = "%nExample:%n",
        footer = "  kindred check sport")
public final class CheckCommand implements Callable<Integer> {
    private static final List<String> FAULTS = List.of("orphans", "misrouted", "duplicates");
    private static final int MAX_SAMPLE_CHARS = 90;

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "INDEX", description = "The index.")
    String index;

    @Mixin
    JsonOption output;

    @Mixin
    ServerOptions server;

    @Override
    public Integer call() throws IOException, InterruptedException {
        JsonNode report = server.call(
                api -> new RestOverGrpc(api).call("GET", "/" + RestOverGrpc.encode(index) + "/_join/check", ""));
        PrintWriter out = spec.commandLine().getOut();
        output.print(out, report, () -> FAULTS.forEach(fault -> out.println(describe(fault, report.path(fault)))));
        return FAULTS.stream()
                        .allMatch(fault -> report.path(fault).path("count").asLong() == 0)
                ? 0
                : 1;
    }

    private static String describe(String fault, JsonNode found) {
        String sample = found.path("sample").valueStream().map(JsonNode::asText).collect(Collectors.joining(", "));
        return String.format(
                        Locale.ROOT,
                        "%-10s %,9d  %s",
                        fault,
                        found.path("count").asLong(),
                        TerminalText.oneLine(sample, MAX_SAMPLE_CHARS))
                .stripTrailing();
    }
}
