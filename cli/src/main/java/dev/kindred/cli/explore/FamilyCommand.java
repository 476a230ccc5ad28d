package dev.kindred.cli.explore;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.JsonOption;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred family}. */
@Command(
        name = "family",
        description = "Draws a document and its descendants as a tree.",
        footerHeading = "%nExamples:%n",
        footer = {"  kindred family sport premier", "  kindred family sport premier --depth 1 --size 50"})
public final class FamilyCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(index = "0", paramLabel = "INDEX", description = "The index.")
    String index;

    @Parameters(index = "1", paramLabel = "ID", description = "The document at the top of the tree.")
    String id;

    @Option(names = "--depth", paramLabel = "N", description = "How many generations to show. Default: all.")
    @Nullable
    Integer depth;

    @Option(
            names = "--size",
            paramLabel = "N",
            description = "How many children of each relation to show. Default: 10.")
    @Nullable
    Integer size;

    @Mixin
    JsonOption output;

    @Mixin
    ServerOptions server;

    @Override
    public Integer call() throws IOException, InterruptedException {
        String path = "/" + RestOverGrpc.encode(index) + "/_family/" + RestOverGrpc.encode(id) + "?"
                + (depth == null ? "" : "depth=" + depth) + (size == null ? "" : "&size=" + size);
        JsonNode family = server.call(api -> new RestOverGrpc(api).call("GET", path, ""));

        PrintWriter out = spec.commandLine().getOut();
        output.print(out, family, () -> ResultPrinter.family(family).print(out));
        return 0;
    }
}
