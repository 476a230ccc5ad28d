package dev.kindred.cli.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.node.NodeSettings;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.rest.dialect.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class ConfigurationTest {
    @TempDir
    Path folder;

    @Test
    void aFlagWinsOverAVariableAndAVariableOverTheFile() throws IOException {
        Path file = Files.writeString(folder.resolve("node.yml"), """
                name: filed
                zone: filed
                grpc_port: 7000
                roles: [data, coordinator]
                masters: [a:1, b]
                """);
        NodeSettings settings = parse(
                Map.of("KINDRED_NAME", "variable", "KINDRED_ZONE", "variable", "KINDRED_CONFIG", file.toString()),
                "--name",
                "flag");

        assertThat(settings.name()).isEqualTo("flag");
        assertThat(settings.zone()).isEqualTo("variable");
        assertThat(settings.network().raftPort()).isEqualTo(7100);
        assertThat(settings.roles()).containsExactlyInAnyOrder(NodeRole.NODE_ROLE_DATA, NodeRole.NODE_ROLE_COORDINATOR);
        assertThat(settings.masters()).hasToString("[a:1, b:9300]");
    }

    @Test
    void theGuardOnDeletesIsOffUnlessAskedFor() throws IOException {
        Map<String, String> on = Map.of("KINDRED_DESTRUCTIVE_REQUIRES_QUERY", "true");

        assertThat(parse(Map.of()).destructiveRequiresQuery()).isFalse();
        assertThat(parse(on).destructiveRequiresQuery()).isTrue();
        assertThat(parse(on, "--destructive-requires-query", "false").destructiveRequiresQuery())
                .isFalse();
    }

    @Test
    void anUnknownKeyInTheFileIsRefused() throws IOException {
        Path file = Files.writeString(folder.resolve("node.yml"), "htp-port: 1\n");
        assertThatThrownBy(() -> parse(Map.of(), "--config", file.toString()))
                .hasMessageContaining("unknown option [htp-port]");
    }

    @Test
    void theDialectIsAnOptionLikeAnyOther() throws IOException {
        Path file = Files.writeString(folder.resolve("kindred.yaml"), "dialect: elasticsearch-7\n");

        assertThat(parse(Map.of()).dialect()).isEqualTo(Dialect.OPENSEARCH);
        assertThat(parse(Map.of(), "--config", file.toString()).dialect()).isEqualTo(Dialect.ELASTICSEARCH_7);
        assertThat(parse(Map.of("KINDRED_DIALECT", "elasticsearch-8")).dialect())
                .isEqualTo(Dialect.ELASTICSEARCH_8);
        assertThatThrownBy(() -> parse(Map.of(), "--dialect", "elasticsearch"))
                .hasMessageContaining("[opensearch, elasticsearch-7, elasticsearch-8], not [elasticsearch]");
    }

    private static NodeSettings parse(Map<String, String> environment, String... arguments) throws IOException {
        StartCommand command = new StartCommand();
        new CommandLine(command)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setDefaultValueProvider(new Configuration(environment))
                .parseArgs(arguments);
        return command.settings();
    }
}
