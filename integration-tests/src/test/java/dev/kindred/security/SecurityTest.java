package dev.kindred.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.reflect.ClassPath;
import com.google.protobuf.Empty;
import dev.kindred.node.transport.SecurityFolder;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.rest.RestApi;
import dev.kindred.testing.Commands;
import dev.kindred.testing.Rest;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.stub.ClientCalls;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest {
    private static SecuredCluster cluster;
    private static Rest admin;
    private static Rest reader;
    private static Rest writer;
    private static String writerKey;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        cluster = new SecuredCluster(folder);
        admin = cluster.as(cluster.adminKey);
        admin.ok("PUT", "/shop/_doc/1?refresh=true", "{\"owner\": \"ada\"}");
        admin.ok("PUT", "/secret/_doc/ada?refresh=true", "{\"name\": \"ada\"}");
        admin.ok("POST", "/_aliases", """
                {"actions": [{"add": {"index": "secret", "alias": "shop-secret"}}, {"add": {"index": "shop", "alias": "store"}}]}""");
        reader = cluster.as(cluster.runAsAdmin("keys", "create", "reader", "--read", "shop*")
                .ok()
                .strip());
        writerKey = cluster.runAsAdmin("keys", "create", "writer", "--write", "shop*", "--admin", "mine*")
                .ok()
                .strip();
        writer = cluster.as(writerKey);
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void noRouteIsOpenWithoutAKeyExceptTheProbes() {
        Rest stranger = cluster.withHeader(null);
        List<String> endpoints = RestApi.router().endpoints();
        assertThat(endpoints).hasSizeGreaterThan(150);
        for (String endpoint : endpoints) {
            String[] methodAndPath = endpoint.replaceAll("\\{\\w+}", "shop").split(" ");
            assertThat(stranger.call(methodAndPath[0], methodAndPath[1]).status())
                    .as(endpoint)
                    .isEqualTo(401);
        }
        assertThat(cluster.as("kin_wrong").call("GET", "/").status()).isEqualTo(401);
        assertThat(stranger.call("GET", "/_health/live").status()).isEqualTo(200);
        assertThat(stranger.call("GET", "/_health/ready").status()).isEqualTo(200);
    }

    @Test
    void noRpcIsOpenWithoutAKeyExceptHealth() throws Exception {
        List<String> methods = new ArrayList<>(methodsIn("dev.kindred.proto.v1"));
        methods.add(ServerReflectionGrpc.getServerReflectionInfoMethod().getFullMethodName());
        methods.addAll(methodsIn("dev.kindred.proto.internal"));
        assertThat(methods)
                .hasSizeGreaterThan(60)
                .allSatisfy(
                        method -> assertThat(statusOf(null, method)).as(method).isEqualTo(Status.Code.UNAUTHENTICATED));
        assertThat(HealthGrpc.newBlockingStub(cluster.grpc(null))
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
    }

    @Test
    void evenTheAdminKeyOpensNoInternalRpcAndTheRaftPortWantsACertificate() throws Exception {
        assertThat(methodsIn("dev.kindred.proto.internal"))
                .isNotEmpty()
                .allSatisfy(method -> assertThat(statusOf(cluster.adminKey, method))
                        .as(method)
                        .isEqualTo(Status.Code.UNAUTHENTICATED));

        SSLContext noCertificate = SSLContext.getInstance("TLS");
        noCertificate.init(
                null,
                new TrustManager[] {
                    SecurityFolder.read(cluster.certificates.resolve("node")).peers()
                },
                null);
        try (var socket = (SSLSocket) noCertificate
                .getSocketFactory()
                .createSocket(InetAddress.getLoopbackAddress(), cluster.network.raftPort())) {
            var parameters = socket.getSSLParameters();
            parameters.setApplicationProtocols(new String[] {"h2"});
            socket.setSSLParameters(parameters);
            socket.setSoTimeout(60_000);
            assertThatThrownBy(() -> new DataInputStream(socket.getInputStream()).readByte())
                    .isInstanceOf(IOException.class)
                    .isNotInstanceOf(SocketTimeoutException.class);
        }
    }

    @Test
    void shardsReplicateOverMutualTls() {
        admin.ok("PUT", "/copied", "{\"settings\": {\"number_of_replicas\": 1}}");
        admin.ok("PUT", "/copied/_doc/1?refresh=true", "{}");
        admin.ok("GET", "/_cluster/health/copied?wait_for_status=green&timeout=90s");
        assertThat(Rest.ids(admin.ok("GET", "/copied/_search?preference=_only_nodes:b")))
                .containsExactly("1");
    }

    @Test
    void patternsNarrowAndAliasesGiveNothingMore() {
        assertThat(reader.ok("GET", "/_search").findValuesAsText("_index"))
                .allMatch(index -> index.startsWith("shop"))
                .isNotEmpty();
        assertThat(reader.ok("GET", "/s*/_mapping").has("secret")).isFalse();
        assertThat(reader.call("GET", "/_cat/indices").text()).contains("shop").doesNotContain("secret");
        for (String path : List.of(
                "/_cluster/state",
                "/_search_shards",
                "/_segments",
                "/_cat/segments",
                "/_shard_stores?status=all",
                "/_resolve/index/*")) {
            Rest.Answer listing = reader.call("GET", path);
            assertThat(listing.status()).as(listing.text()).isEqualTo(200);
            assertThat(listing.text()).as(path).contains("shop").doesNotContain("secret");
        }
        assertForbidden(reader.call("POST", "/shop/_cache/clear"));
        assertThat(Rest.ids(reader.ok("GET", "/sec*/_search"))).isEmpty();
        assertThat(Rest.ids(reader.ok("GET", "/store/_search"))).contains("1");
        for (String path : List.of(
                "/secret/_search",
                "/shop-secret/_search",
                "/shop-secret/_doc/ada",
                "/shop,secret/_count",
                "/absent/_search",
                "/secret/_join/check",
                "/secret/_family/ada",
                "/_security/keys",
                "/_snapshot",
                "/metrics",
                "/_index_template")) {
            assertForbidden(reader.call("GET", path));
        }
        assertForbidden(reader.call("PUT", "/shop/_doc/2", "{}"));
        assertForbidden(writer.call("DELETE", "/shop"));
        assertForbidden(writer.call("DELETE", "/*"));
        writer.ok("PUT", "/mine");
        assertForbidden(writer.call("PUT", "/mine/_alias/payroll"));
        assertForbidden(writer.call("PUT", "/secret/_alias/mine-too"));
    }

    @Test
    void aKeyThatReadsEverythingMayScrapeButNotSeeSnapshots() {
        Rest watcher = cluster.as(cluster.runAsAdmin("keys", "create", "watcher", "--read", "*")
                .ok()
                .strip());
        assertThat(watcher.call("GET", "/metrics").text()).contains("kindred_version");
        assertForbidden(watcher.call("GET", "/_snapshot"));
    }

    @Test
    void aForbiddenItemFailsAlone() {
        JsonNode bulk = writer.call("POST", "/_bulk", """
                {"index":{"_index":"shop-secret","_id":"x"}}
                {}
                {"index":{"_index":"shop-2","_id":"x"}}
                {}
                """).json();
        assertThat(bulk.findValuesAsText("status")).containsExactly("403", "201");
        JsonNode gets = reader.ok(
                "POST",
                "/_mget",
                "{\"docs\": [{\"_index\": \"shop\", \"_id\": \"1\"}, {\"_index\": \"secret\", \"_id\": \"ada\"}]}");
        assertThat(gets.at("/docs/0/found").asBoolean()).isTrue();
        assertThat(gets.at("/docs/1/error/type").asText()).isEqualTo("security_exception");
        JsonNode searches = reader.ok("POST", "/_msearch", "{\"index\":\"secret\"}\n{}\n{\"index\":\"shop\"}\n{}\n");
        assertThat(searches.findValuesAsText("status")).containsExactly("403", "200");
    }

    @Test
    void joinsAcrossIndicesAndReindexNeedBothSides() {
        String join =
                "{\"terms\": {\"owner\": {\"index\": \"secret\", \"path\": \"_id\", \"query\": {\"match_all\": {}}}}}";
        assertThat(Rest.ids(admin.search("shop", "{\"query\": " + join + "}"))).containsExactly("1");
        assertForbidden(reader.call("POST", "/shop/_search", "{\"query\": " + join + "}"));
        assertForbidden(reader.call("POST", "/shop/_search", "{\"aggs\": {\"a\": {\"filter\": " + join + "}}}"));
        assertForbidden(writer.call("POST", "/shop/_delete_by_query", "{\"query\": " + join + "}"));
        assertForbidden(writer.call("PUT", "/mine-2", "{\"aliases\": {\"mine-3\": {\"filter\": " + join + "}}}"));
        assertForbidden(writer.call(
                "POST", "/_reindex", "{\"source\": {\"index\": \"secret\"}, \"dest\": {\"index\": \"shop-3\"}}"));
        assertForbidden(writer.call(
                "POST", "/_reindex", "{\"source\": {\"index\": \"shop\"}, \"dest\": {\"index\": \"secret\"}}"));
        assertThat(writer.ok(
                                "POST",
                                "/_reindex",
                                "{\"source\": {\"index\": \"shop\"}, \"dest\": {\"index\": \"shop-3\"}}")
                        .path("created")
                        .asInt())
                .isOne();
    }

    @Test
    void aScrollBelongsToItsKey() {
        String secret =
                admin.ok("GET", "/secret/_search?scroll=1m").path("_scroll_id").asText();
        String own =
                reader.ok("GET", "/shop/_search?scroll=1m").path("_scroll_id").asText();
        assertForbidden(reader.call("POST", "/_search/scroll", "{\"scroll_id\": \"" + secret + "\"}"));
        assertForbidden(writer.call("POST", "/_search/scroll", "{\"scroll_id\": \"" + own + "\"}"));
        assertForbidden(reader.call("DELETE", "/_search/scroll/_all"));
        assertThat(Rest.ids(reader.ok("POST", "/_search/scroll", "{\"scroll_id\": \"" + own + "\"}")))
                .isEmpty();

        String point = reader.ok("POST", "/shop/_search/point_in_time?keep_alive=1m")
                .path("pit_id")
                .asText();
        assertThat(Rest.ids(reader.ok("POST", "/_search", "{\"pit\": {\"id\": \"" + point + "\"}}")))
                .containsExactly("1");
        assertForbidden(writer.call("POST", "/_search", "{\"pit\": {\"id\": \"" + point + "\"}}"));
    }

    @Test
    void aKeyWorksAsBasicAuthenticationUntilItIsRevoked() {
        String key = cluster.runAsAdmin("keys", "create", "brief", "--read", "shop")
                .ok()
                .strip();
        Rest basic =
                cluster.withHeader("Basic " + Base64.getEncoder().encodeToString(("brief:" + key).getBytes(UTF_8)));
        assertThat(basic.ok("GET", "/_security/_authenticate").path("name").asText())
                .isEqualTo("brief");
        assertThat(cluster.runAsAdmin("keys", "list").ok()).contains("brief").doesNotContain(key);
        cluster.runAsAdmin("keys", "revoke", "brief").ok();
        assertThat(basic.call("GET", "/shop/_search").status()).isEqualTo(401);
    }

    @Test
    void grpcHasTheSameRights() {
        assertThat(statusOf(writerKey, ClusterGrpc.getDrainNodeMethod().getFullMethodName()))
                .isEqualTo(Status.Code.PERMISSION_DENIED);
        assertThat(statusOf(writerKey, SearchGrpc.getSearchMethod().getFullMethodName()))
                .isEqualTo(Status.Code.OK);
    }

    @Test
    void anAddressOtherThanLoopbackNeedsSecurity() {
        assertThat(Commands.run("start", "--host", "0.0.0.0").failed()).contains("--security", "--insecure");
    }

    private static void assertForbidden(Rest.Answer answer) {
        assertThat(answer.status()).as(answer.text()).isEqualTo(403);
    }

    private static List<String> methodsIn(String javaPackage) throws Exception {
        List<String> methods = new ArrayList<>();
        for (ClassPath.ClassInfo type :
                ClassPath.from(SecurityTest.class.getClassLoader()).getTopLevelClasses(javaPackage)) {
            if (type.getSimpleName().endsWith("Grpc")) {
                ServiceDescriptor service = (ServiceDescriptor)
                        type.load().getMethod("getServiceDescriptor").invoke(null);
                service.getMethods().forEach(method -> methods.add(method.getFullMethodName()));
            }
        }
        return methods;
    }

    /** Sends the empty message, which is a valid request of every type. */
    private static Status.Code statusOf(String key, String method) {
        MethodDescriptor.Marshaller<Empty> empty = ProtoUtils.marshaller(Empty.getDefaultInstance());
        try {
            ClientCalls.blockingUnaryCall(
                    cluster.grpc(key),
                    MethodDescriptor.newBuilder(empty, empty)
                            .setFullMethodName(method)
                            .setType(MethodDescriptor.MethodType.UNARY)
                            .build(),
                    CallOptions.DEFAULT,
                    Empty.getDefaultInstance());
            return Status.Code.OK;
        } catch (StatusRuntimeException e) {
            return e.getStatus().getCode();
        }
    }

    @Test
    void rolloverClosingAndDateMathStayWithinAKeysRights() {
        writer.ok("PUT", "/%3Cmine-%7Bnow%7Byyyy%7D%7D-1%3E", "{\"aliases\": {\"mine-log\": {}}}");
        assertThat(writer.call("PUT", "/%3Cyours-%7Bnow%7D%3E").status()).isEqualTo(403);
        assertThat(writer.call("POST", "/mine-log/_rollover/yours-2").status()).isEqualTo(403);
        assertThat(writer.call("POST", "/shop/_close").status()).isEqualTo(403);
        String old = writer.ok("POST", "/mine-log/_rollover").path("old_index").asText();

        writer.ok("POST", "/" + old + "/_close");
        assertThat(writer.ok("GET", "/mine-2*/_search").at("/_shards/total").asInt())
                .isEqualTo(1);
        writer.ok("DELETE", "/mine-2*");
    }
}
