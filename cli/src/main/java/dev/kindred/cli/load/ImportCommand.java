package dev.kindred.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.Progress;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.rest.indices.DefinitionJson;
import dev.kindred.rest.json.Json;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred import}. */
@Command(
        name = "import",
        description = {
            "Copies an index, with its mapping and routing, from a live OpenSearch or Elasticsearch.",
            "A child that was routed away from its parent is put beside it, and reported."
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  kindred import http://localhost:9250/shop",
            "  kindred import https://user:password@localhost:9250/shop --as shop-copy"
        })
public final class ImportCommand implements Callable<Integer> {
    /** The settings that decide where documents go and how they are found. The rest describe the other cluster. */
    private static final List<String> CARRIED_SETTINGS = List.of(
            "number_of_shards",
            "number_of_routing_shards",
            "analysis",
            "max_result_window",
            "max_inner_result_window",
            "mapping/total_fields/limit");

    /** Settings that say nothing of how an index behaves. */
    private static final Set<String> BOOKKEEPING = Set.of(
            "uuid",
            "version",
            "provided_name",
            "creation_date",
            "number_of_replicas",
            "auto_expand_replicas",
            "replication",
            "routing");

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "URL/INDEX", description = "The index to copy.")
    URI location;

    @Option(
            names = "--as",
            paramLabel = "INDEX",
            description = "The name of the copy. If that index exists, its own definition is used.")
    @Nullable
    String as;

    @Mixin
    ServerOptions server;

    @Override
    public Integer call() throws IOException, InterruptedException {
        try (RemoteIndex source = new RemoteIndex(location);
                Progress progress = new Progress(spec.commandLine().getErr())) {
            JsonNode description = source.describe();
            return server.call(api -> {
                TargetIndex index = new TargetIndex(api, as == null ? source.name() : as);
                if (as == null || !index.exists()) {
                    index.create(definition(description, progress));
                }
                return new IndexImporter(api, source, index, progress)
                        .run(spec.commandLine().getOut());
            });
        }
    }

    private static IndexDefinition definition(JsonNode description, Progress progress) {
        ObjectNode body = Json.EXACT.createObjectNode().set("mappings", description.path("mappings"));
        ObjectNode settings = body.putObject("settings");
        for (String setting : CARRIED_SETTINGS) {
            JsonNode value = description.at("/settings/index/" + setting);
            if (!value.isMissingNode()) {
                settings.set(setting.replace('/', '.'), value);
            }
        }
        List<String> left = settingsLeft(description.at("/settings/index"), "").toList();
        if (!left.isEmpty()) {
            progress.note("Settings are not copied: " + left);
        }
        if (!description.path("aliases").isEmpty()) {
            progress.note("Aliases are not copied: "
                    + description
                            .path("aliases")
                            .propertyStream()
                            .map(Map.Entry::getKey)
                            .toList());
        }
        try {
            return DefinitionJson.read(Json.parse(body.toString()).asObject());
        } catch (KindredException e) {
            throw new KindredException(
                    e.code(), e.reason() + "; create the index here without it, then import with --as", e);
        }
    }

    /** The names of the settings at or below a path that are not imported. */
    private static Stream<String> settingsLeft(JsonNode settings, String path) {
        if (CARRIED_SETTINGS.contains(path) || BOOKKEEPING.contains(path) || settings.isMissingNode()) {
            return Stream.empty();
        }
        if (!settings.isObject()) {
            return Stream.of(path.replace('/', '.'));
        }
        return settings.propertyStream()
                .flatMap(setting -> settingsLeft(
                        setting.getValue(), path.isEmpty() ? setting.getKey() : path + "/" + setting.getKey()));
    }
}
