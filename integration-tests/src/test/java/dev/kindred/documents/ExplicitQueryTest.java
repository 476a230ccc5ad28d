package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.query.Queries;
import dev.kindred.client.schema.Schema;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.DeleteByQueryRequest;
import dev.kindred.proto.v1.ReindexGrpc;
import dev.kindred.proto.v1.UpdateByQueryRequest;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.testing.Rest;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node that was started with {@code action.destructive_requires_query} on. */
class ExplicitQueryTest {
    private static final String SETTING = "action.destructive_requires_query";

    private static Node node;
    private static ManagedChannel channel;
    private static Rest rest;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        Network network = Network.freeLoopbackPorts();
        node = Node.start(new NodeSettings(
                folder,
                "guarded",
                network,
                NodeSettings.ALL_ROLES,
                List.of(),
                "",
                null,
                List.of(),
                true,
                Dialect.OPENSEARCH,
                null));
        channel = Grpc.newChannelBuilder(network.grpcAddress().toString(), InsecureChannelCredentials.create())
                .build();
        rest = new Rest("http://" + network.httpAddress());
        rest.ok("PUT", "/notes", """
                {"mappings": {"properties": {"kin": {"type": "join", "relations": {"note": "reply"}}}}}""");
    }

    @AfterAll
    static void stop() {
        channel.shutdownNow();
        node.close();
    }

    @BeforeEach
    void fill() {
        rest.ok("PUT", "/notes/_doc/1", "{\"n\": 1, \"kin\": \"note\"}");
        rest.ok("PUT", "/notes/_doc/2?refresh=true", "{\"n\": 2, \"kin\": \"note\"}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "query {}",
                "query { boost: 2 }",
                "query { bool {} }",
                "query { bool { should { match_none {} } should {} } }",
                "query { bool { must_not { has_child { type: 'reply' query { constant_score { filter {} } } } } } }",
                "query { dis_max { queries { function_score {} } } }"
            })
    void whatMatchesEverythingByOmissionIsRefusedOverGrpc(String text) throws TextFormat.ParseException {
        ByQueryScope scope = scope(text);

        assertThatThrownBy(() -> delete(scope))
                .hasMessageContainingAll("INVALID_ARGUMENT", SETTING, "send [match_all]");
        assertThatThrownBy(() -> ReindexGrpc.newBlockingStub(channel)
                        .updateByQuery(UpdateByQueryRequest.newBuilder()
                                .setScope(scope)
                                .build()))
                .hasMessageContainingAll("INVALID_ARGUMENT", SETTING, "send [match_all]");
        assertThat(rest.ok("GET", "/notes/_count").path("count").asInt()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{'query': {'bool': {}}}",
                "{'query': {'filtered': {}}}",
                "{'query': {'filtered': {'filter': {}}}}",
                "{'query': {'or': [{'term': {'n': 1}}, {}]}}"
            })
    void andOverRest(String body) {
        for (String route : List.of("_delete_by_query", "_update_by_query")) {
            Rest.Answer answer = rest.call("POST", "/notes/" + route, body.replace('\'', '"'));
            assertThat(answer.status()).as(answer.text()).isEqualTo(400);
            assertThat(answer.reason()).contains(SETTING, "send [match_all]");
        }
    }

    @Test
    void whatIsMeantGoesThrough() throws TextFormat.ParseException {
        assertThat(rest.ok("POST", "/notes/_update_by_query?refresh=true", """
                {"query": {"filtered": {"filter": {"term": {"n": 1}}}}}""")
                        .path("updated")
                        .asInt())
                .isOne();
        assertThat(delete(scope("query { match_all {} }"))).isEqualTo(2);
    }

    record Task(String id, int rank) {}

    @Test
    void theSdkSaysMatchAll() {
        try (KindredClient client = KindredClient.builder(
                        node.settings().network().grpcAddress().toString())
                .build()) {
            Repository<Task> tasks = client.index(
                            "tasks", Schema.builder().add(Task.class).build())
                    .create()
                    .repository(Task.class);
            for (var everything : List.of(Queries.all(), Queries.scoreBy(Task::rank))) {
                tasks.save(new Task("a", 1));
                rest.ok("POST", "/tasks/_refresh");
                assertThat(tasks.deleteWhere(everything)).isOne();
            }
        }
    }

    @Test
    void theClusterSettingGoesBeforeTheNodesDefault() throws TextFormat.ParseException {
        assertThat(rest.ok("GET", "/_cluster/settings?include_defaults=true&flat_settings=true")
                        .path("defaults")
                        .path(SETTING)
                        .asText())
                .isEqualTo("true");
        set("false");
        try {
            assertThat(delete(scope("query {}"))).isEqualTo(2);
            set("true");
            assertThatThrownBy(() -> delete(scope("query {}"))).hasMessageContaining(SETTING);
        } finally {
            set("null");
        }
    }

    private static void set(String value) {
        rest.ok("PUT", "/_cluster/settings", "{\"persistent\": {\"" + SETTING + "\": " + value + "}}");
    }

    private static ByQueryScope scope(String text) throws TextFormat.ParseException {
        return TextFormat.parse("target { indices { names: 'notes' } } " + text, ByQueryScope.class);
    }

    private static long delete(ByQueryScope scope) {
        return ReindexGrpc.newBlockingStub(channel)
                .deleteByQuery(DeleteByQueryRequest.newBuilder().setScope(scope).build())
                .getDeleted();
    }
}
