package dev.kindred.cli.snapshots;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.connection.RestOverGrpc;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.JsonOption;
import dev.kindred.cli.terminal.TextTable;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred snapshot}. */
@Command(
        name = "snapshot",
        description = "Takes, lists, restores and deletes snapshots.",
        footerHeading = "%nExamples, for nodes started with --snapshot-paths:%n",
        footer = {
            "  kindred snapshot register backups nightly",
            "  kindred snapshot create backups monday",
            "  kindred snapshot list backups",
            "  kindred snapshot restore backups monday --indices shop --as shop-monday"
        })
public final class SnapshotCommand {
    private static final String WAIT = "?wait_for_completion=true";

    @Spec
    CommandSpec spec;

    /** The options of every subcommand. */
    static final class Common {
        @Mixin
        JsonOption output = new JsonOption();

        @Mixin
        ServerOptions server = new ServerOptions();
    }

    /** One snapshot. */
    static final class Target {
        @Parameters(index = "0", paramLabel = "REPOSITORY", description = "The repository's name.")
        String repository = "";

        @Parameters(index = "1", paramLabel = "SNAPSHOT", description = "The snapshot's name.")
        String snapshot = "";

        String path() {
            return pathOf(repository) + "/" + segment(snapshot);
        }
    }

    @Command(name = "register", description = "Makes a shared folder a repository of this cluster.")
    void register(
            @Parameters(paramLabel = "REPOSITORY", description = "A name for it.") String repository,
            @Parameters(
                            paramLabel = "LOCATION",
                            description =
                                    "The folder on the nodes. A relative one starts at their first --snapshot-paths.")
                    String location,
            @Option(names = "--read-only", description = "Only list and restore its snapshots.") boolean readOnly,
            @Mixin Common common)
            throws IOException, InterruptedException {
        ObjectNode body = newBody().put("type", "fs");
        body.putObject("settings").put("location", location).put("readonly", readOnly);
        call(common, "PUT", pathOf(repository), body, answer -> out().println("Registered " + repository + "."));
    }

    @Command(name = "create", description = "Takes a snapshot, and waits for it.")
    void create(
            @Mixin Target target,
            @Option(
                            names = "--indices",
                            paramLabel = "NAMES",
                            description = "Names and patterns, with commas. Default: all.")
                    @Nullable
                    String indices,
            @Mixin Common common)
            throws IOException, InterruptedException {
        call(
                common,
                "PUT",
                target.path() + WAIT,
                newBody().put("indices", indices),
                answer -> printSnapshots(List.of(answer.path("snapshot"))));
    }

    @Command(name = "list", description = "Lists a repository's snapshots, or else the repositories.")
    void list(
            @Parameters(paramLabel = "REPOSITORY", arity = "0..1", description = "The repository's name.") @Nullable
                    String repository,
            @Mixin Common common)
            throws IOException, InterruptedException {
        if (repository == null) {
            call(common, "GET", "/_snapshot", newBody(), this::printRepositories);
        } else {
            call(
                    common,
                    "GET",
                    pathOf(repository) + "/_all",
                    newBody(),
                    answer -> printSnapshots(
                            answer.path("snapshots").valueStream().toList()));
        }
    }

    @Command(name = "restore", description = "Creates indices from a snapshot, and waits until they serve.")
    void restore(
            @Mixin Target target,
            @Option(
                            names = "--indices",
                            paramLabel = "NAMES",
                            description = "Names and patterns, with commas. Default: all.")
                    @Nullable
                    String indices,
            @Option(
                            names = "--as",
                            paramLabel = "NAME",
                            description = "The new name, in which * stands for the old one.")
                    @Nullable
                    String newName,
            @Option(names = "--no-aliases", description = "Leave out the indices' aliases.") boolean noAliases,
            @Option(names = "--templates", description = "Restore the templates too.") boolean templates,
            @Mixin Common common)
            throws IOException, InterruptedException {
        ObjectNode body = newBody()
                .put("indices", indices)
                .put("include_aliases", !noAliases)
                .put("include_global_state", templates);
        if (newName != null) {
            body.put("rename_pattern", "(?<old>.+)")
                    .put("rename_replacement", Matcher.quoteReplacement(newName).replace("*", "${old}"));
        }
        call(
                common,
                "POST",
                target.path() + "/_restore" + WAIT,
                body,
                answer -> out().println("Restored " + names(answer.at("/snapshot/indices")) + "."));
    }

    @Command(name = "delete", description = "Deletes a snapshot, and frees the files that no other uses.")
    void delete(@Mixin Target target, @Mixin Common common) throws IOException, InterruptedException {
        call(common, "DELETE", target.path(), newBody(), answer -> out().println("Deleted " + target.snapshot + "."));
    }

    private void call(Common common, String method, String path, ObjectNode body, Consumer<JsonNode> forPeople)
            throws IOException, InterruptedException {
        JsonNode answer = common.server.call(api -> new RestOverGrpc(api).call(method, path, body.toString()));
        common.output.print(out(), answer, () -> forPeople.accept(answer));
    }

    private void printRepositories(JsonNode repositories) {
        if (repositories.isEmpty()) {
            out().println("No repositories. Add one with 'kindred snapshot register'.");
        }
        TextTable table = new TextTable("REPOSITORY", "LOCATION", "READ-ONLY");
        repositories.forEachEntry((name, repository) -> table.add(
                name,
                repository.at("/settings/location").asText(),
                repository.at("/settings/readonly").asBoolean() ? "yes" : "no"));
        table.print(out());
    }

    private void printSnapshots(List<JsonNode> snapshots) {
        if (snapshots.isEmpty()) {
            out().println("No snapshots.");
        }
        TextTable table = new TextTable("SNAPSHOT", "STATE", "STARTED", "SIZE", "ADDED", "INDICES", "REASON");
        for (JsonNode snapshot : snapshots) {
            table.add(
                    snapshot.path("snapshot").asText(),
                    snapshot.path("state").asText(),
                    snapshot.path("start_time").asText(),
                    JsonOutput.formatBytes(snapshot.path("total_size_in_bytes").asLong()),
                    JsonOutput.formatBytes(snapshot.path("added_size_in_bytes").asLong()),
                    names(snapshot.path("indices")),
                    snapshot.path("reason").asText());
        }
        table.print(out());
    }

    private PrintWriter out() {
        return spec.commandLine().getOut();
    }

    private static String names(JsonNode indices) {
        return indices.isEmpty()
                ? "no index"
                : indices.valueStream().map(JsonNode::asText).collect(Collectors.joining(", "));
    }

    private static String pathOf(String repository) {
        return "/_snapshot/" + segment(repository);
    }

    /** An empty name would drop out of the URL, and turn the delete of a snapshot into that of its repository. */
    private static String segment(String name) {
        if (name.isEmpty()) {
            throw KindredException.illegalArgument("the name of a repository or a snapshot must not be empty");
        }
        return RestOverGrpc.encode(name);
    }

    private static ObjectNode newBody() {
        return JsonNodeFactory.instance.objectNode();
    }
}
