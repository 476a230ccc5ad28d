package dev.kindred.cli.explore;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.files.TextFile;
import dev.kindred.cli.terminal.JsonOption;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred search}. */
@Command(
        name = "search",
        description = "Searches, and shows the hits with their inner hits as trees.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  kindred search sport 'name:rovers AND founded:<1900'",
            "  kindred search sport '{\"query\": {\"has_child\": {\"type\": \"player\", \"query\": {\"match_all\": {}}}}}'",
            "  kindred search sport @request.json --json"
        })
public final class SearchCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(index = "0", paramLabel = "INDEX", description = "Indices, aliases or patterns, separated by commas.")
    String index;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "QUERY",
            description = "A query string, the JSON body of a search, or @FILE that holds one. Default: everything.")
    String query = "{}";

    @Option(names = "--size", paramLabel = "N", description = "How many hits to show. Default: 10.")
    @Nullable
    Integer size;

    @Mixin
    JsonOption output;

    @Mixin
    ServerOptions server;

    @Override
    public Integer call() throws IOException, InterruptedException {
        boolean isBody = query.startsWith("@") || query.stripLeading().startsWith("{");
        String body = query.startsWith("@")
                ? TextFile.read(Path.of(query.substring(1)), spec.commandLine().getErr()::println)
                : isBody ? query : "";
        String path = "/" + RestOverGrpc.encode(index) + "/_search?" + (isBody ? "" : "q=" + RestOverGrpc.encode(query))
                + (size == null ? "" : "&size=" + size);
        JsonNode answer = server.call(api -> new RestOverGrpc(api).call("POST", path, body));
        PrintWriter out = spec.commandLine().getOut();
        output.print(out, answer, () -> ResultPrinter.printSearch(answer, out));
        return 0;
    }
}
