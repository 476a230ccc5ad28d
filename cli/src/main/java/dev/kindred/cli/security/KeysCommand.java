package dev.kindred.cli.security;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.JsonOption;
import dev.kindred.cli.terminal.TextTable;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred keys}. */
@Command(
        name = "keys",
        description = "Creates, lists and revokes API keys.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  export KINDRED_CA=certs/ca.pem KINDRED_KEY_FILE=certs/admin.key",
            "  kindred keys create shop-app --write shop --read 'catalog-*' > shop-app.key",
            "  kindred keys list",
            "  kindred keys revoke shop-app"
        })
public final class KeysCommand {
    private static final List<String> RIGHTS = List.of("read", "write", "admin");

    @Spec
    CommandSpec spec;

    @Command(name = "create", description = "Prints a new key. It is shown only this once.")
    void create(
            @Parameters(paramLabel = "NAME", description = "The key's name.") String name,
            @Option(names = "--read", split = ",", paramLabel = "PATTERN", description = "Indices that it may search.")
                    @Nullable
                    List<String> read,
            @Option(
                            names = "--write",
                            split = ",",
                            paramLabel = "PATTERN",
                            description = "Indices that it may also write to.")
                    @Nullable
                    List<String> write,
            @Option(
                            names = "--admin",
                            split = ",",
                            paramLabel = "PATTERN",
                            description =
                                    "Indices that it may also create, change and delete. With *, the cluster too.")
                    @Nullable
                    List<String> admin,
            @Mixin ServerOptions server)
            throws IOException, InterruptedException {
        String rights = Json.EXACT.writeValueAsString(Json.EXACT
                .createObjectNode()
                .putPOJO("read", read)
                .putPOJO("write", write)
                .putPOJO("admin", admin));
        JsonNode created = server.call(api -> new RestOverGrpc(api).call("PUT", path(name), rights));
        spec.commandLine().getOut().println(created.path("key").asText());
    }

    @Command(name = "list", description = "Lists the keys and their rights.")
    void list(@Mixin JsonOption output, @Mixin ServerOptions server) throws IOException, InterruptedException {
        JsonNode answer = server.call(api -> new RestOverGrpc(api).call("GET", "/_security/keys", ""));
        PrintWriter out = spec.commandLine().getOut();
        output.print(out, answer, () -> tabulate(answer).print(out));
    }

    private static TextTable tabulate(JsonNode answer) {
        TextTable table = new TextTable("NAME", "CREATED", "READ", "WRITE", "ADMIN");
        for (JsonNode key : answer.path("keys")) {
            Stream<String> patterns = RIGHTS.stream()
                    .map(right ->
                            key.path(right).valueStream().map(JsonNode::asText).collect(Collectors.joining(",")));
            table.add(Stream.concat(
                            Stream.of(
                                    key.path("name").asText(),
                                    key.path("created").asText()),
                            patterns)
                    .toArray());
        }
        return table;
    }

    @Command(name = "revoke", description = "Ends a key, on every node at once.")
    void revoke(
            @Parameters(paramLabel = "NAME", description = "The key's name.") String name, @Mixin ServerOptions server)
            throws IOException, InterruptedException {
        server.call(api -> new RestOverGrpc(api).call("DELETE", path(name), ""));
        spec.commandLine().getOut().println("Revoked " + name + ".");
    }

    private static String path(String name) {
        return "/_security/keys/" + RestOverGrpc.encode(name);
    }
}
