package dev.kindred.cli.cluster;

import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.JsonOption;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code kindred status}. */
@Command(
        name = "status",
        description = "Shows the nodes, the indices, and why any copy is not in service.",
        footerHeading = "%nIt exits with 1 if the cluster is red or has no master.%n%nExamples:%n",
        footer = {"  kindred status", "  kindred status --server search1:9300 --json"})
public final class StatusCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    ServerOptions server;

    @Mixin
    JsonOption output;

    @Override
    public Integer call() throws IOException, InterruptedException {
        StatusReport report = server.call(StatusReport::fetch);
        PrintWriter out = spec.commandLine().getOut();
        output.print(out, report.toJson(), () -> report.print(out));
        return report.isServing() ? 0 : 1;
    }
}
