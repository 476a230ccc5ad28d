package dev.kindred.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.io.Resources;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.explore.ResultPrinter;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code kindred demo}. */
@Command(
        name = "demo",
        description = "Starts a throwaway node on free ports, loads a small sample, and shows each kind of join.",
        footerHeading = "%nExample:%n",
        footer = "  kindred demo --serve")
public final class DemoCommand implements Callable<Integer> {
    private static final String INDEX = "orchards";

    @Spec
    CommandSpec spec;

    @Option(names = "--serve", description = "Keep the node up afterwards, until Ctrl-C.")
    boolean serve;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("kindred-demo");
        Node node = Node.start(NodeSettings.lone(folder));
        ForegroundNode foreground = new ForegroundNode(node, () -> delete(folder));
        Network network = node.settings().network();
        PrintWriter out = spec.commandLine().getOut();
        ServerOptions.at(network.grpcAddress().toString()).call(api -> {
            tour(new RestOverGrpc(api), out);
            return 0;
        });
        if (serve) {
            out.printf(
                    "%nConsole: http://%s/_console%nREST:    http://%1$s/%s/_search%ngRPC:    %s%nCtrl-C stops the node and deletes its data.%n",
                    network.httpAddress(), INDEX, network.grpcAddress());
            out.flush();
            throw foreground.awaitFatalFailure();
        }
        return 0;
    }

    private static void tour(RestOverGrpc dialect, PrintWriter out) throws IOException {
        dialect.call("PUT", "/" + INDEX, resource("definition.json"));
        JsonNode loaded = dialect.call("POST", "/" + INDEX + "/_bulk?refresh=true", resource("documents.ndjson"));
        if (loaded.path("errors").asBoolean()) {
            throw new KindredException(ErrorCode.INTERNAL, "the sample did not load: " + loaded.findValue("error"));
        }
        out.printf(
                "Loaded %d orchards, trees and harvests into 3 shards, with no routing given.%n",
                loaded.path("items").size());
        for (JsonNode step : Json.EXACT.readTree(resource("tour.json"))) {
            out.printf("%n== %s%nPOST /%s/_search %s%n", step.path("title").asText(), INDEX, step.path("search"));
            ResultPrinter.printSearch(
                    dialect.call(
                            "POST",
                            "/" + INDEX + "/_search",
                            step.path("search").toString()),
                    out);
        }
    }

    private static String resource(String name) throws IOException {
        return Resources.toString(Resources.getResource(DemoCommand.class, "/demo/" + name), UTF_8);
    }

    private static void delete(Path folder) {
        try {
            MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
