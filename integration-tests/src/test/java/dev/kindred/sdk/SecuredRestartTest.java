package dev.kindred.sdk;

import static dev.kindred.sdk.Sport.league;
import static dev.kindred.sdk.Sport.player;
import static dev.kindred.sdk.Sport.team;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.net.HostAndPort;
import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.errors.NotAuthorizedException;
import dev.kindred.client.errors.UnavailableException;
import dev.kindred.client.query.Queries;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.CreateKeyRequest;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.Right;
import dev.kindred.proto.v1.SecurityGrpc;
import dev.kindred.sdk.Sport.League;
import dev.kindred.sdk.Sport.Player;
import dev.kindred.testing.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The SDK against three nodes with TLS and keys. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SecuredRestartTest {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final List<Node> nodes = new ArrayList<>();
    private Path certificates;
    private String[] endpoints;
    private KindredClient admin;
    private Index index;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        certificates = folder.resolve("certs");
        Commands.run("certs", certificates).ok();
        List<Network> networks =
                Stream.generate(Network::freeLoopbackPorts).limit(3).toList();
        List<HostAndPort> masters = networks.stream().map(Network::grpcAddress).toList();
        for (Network network : networks) {
            String name = "node" + nodes.size();
            nodes.add(Node.start(new NodeSettings(
                    folder.resolve(name),
                    name,
                    network,
                    NodeSettings.ALL_ROLES,
                    masters,
                    "",
                    certificates.resolve("node"),
                    List.of())));
        }
        endpoints = masters.stream().map(HostAndPort::toString).toArray(String[]::new);
        admin = secured()
                .apiKey(Files.readString(certificates.resolve("admin.key")))
                .build();
        awaitGreen();
        index = Sport.newIndex(admin, 2);
        awaitGreen();
    }

    @AfterAll
    void stop() {
        admin.close();
        try (ExecutorService stopping = Executors.newCachedThreadPool()) {
            nodes.forEach(node -> stopping.execute(node::close));
        }
    }

    private KindredClient.Builder secured() {
        return KindredClient.builder(endpoints)
                .tls(certificates.resolve("ca.pem"))
                .timeout(PATIENCE);
    }

    private void awaitGreen() {
        ClusterHealthRequest green = ClusterHealthRequest.newBuilder()
                .setWaitForNodes("3")
                .setWaitForStatus(HealthStatus.HEALTH_STATUS_GREEN)
                .build();
        await().atMost(PATIENCE)
                .ignoreExceptionsInstanceOf(UnavailableException.class)
                .until(() -> !admin.call(ClusterGrpc.getHealthMethod(), green).getTimedOut());
    }

    @Test
    void aClientNeedsTheAuthorityAndAKey() {
        try (KindredClient stranger = secured().apiKey("unknown").build();
                KindredClient plain = KindredClient.builder(endpoints)
                        .reconnectFor(Duration.ofMillis(1))
                        .build();
                KindredClient distrusting = KindredClient.builder(endpoints)
                        .tls()
                        .reconnectFor(Duration.ofMillis(1))
                        .build()) {
            assertThatThrownBy(stranger.index(index.name(), League.class)::exists)
                    .isInstanceOf(NotAuthorizedException.class);
            assertThatThrownBy(plain.index(index.name(), League.class)::exists)
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("TLS");
            assertThatThrownBy(distrusting.index(index.name(), League.class)::exists)
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("certif");
        }
        assertThatThrownBy(
                        () -> KindredClient.builder(endpoints).apiKey("secret").build())
                .hasMessageContaining("only over TLS");
    }

    @Test
    void aKeyNeedsOnlyTheRightForWhatItDoes() {
        try (KindredClient writer = clientWith(Right.RIGHT_WRITE);
                KindredClient reader = clientWith(Right.RIGHT_READ)) {
            Repository<League> readOnly =
                    reader.index(index.name(), League.class).repository(League.class);
            writer.index(index.name(), League.class).repository(League.class).save(league("k", team("k1", "k")));

            assertThat(readOnly.getFamily("k")).contains(league("k", team("k1", "k")));
            assertThat(readOnly.search(Queries.ids(List.of("k"))).stream()).hasSize(1);
            assertThatThrownBy(() -> readOnly.delete("k")).isInstanceOf(NotAuthorizedException.class);
        }
    }

    private KindredClient clientWith(Right right) {
        CreateKeyRequest.Builder request = CreateKeyRequest.newBuilder().setName("key" + right.getNumber());
        request.addGrantsBuilder().setRight(right).setIndexPattern(index.name());
        return secured()
                .apiKey(admin.call(SecurityGrpc.getCreateKeyMethod(), request.build())
                        .getKey())
                .build();
    }

    @Test
    void aRollingRestartFailsNoCallAndAppliesNoWriteTwice() throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<Integer>> workers = Stream.of("a", "b")
                    .map(id -> threads.submit(() -> work(id, done)))
                    .toList();
            try {
                for (int i = 0; i < nodes.size(); i++) {
                    nodes.get(i).close();
                    nodes.set(i, Node.start(nodes.get(i).settings()));
                    awaitGreen();
                }
            } finally {
                done.set(true);
            }
            for (Future<Integer> worker : workers) {
                assertThat(worker.get()).isPositive();
            }
        }
    }

    private int work(String id, AtomicBoolean done) throws InterruptedException {
        Repository<Player> players = index.repository(Player.class);
        Repository<League> leagues = index.repository(League.class);
        leagues.save(league(id, team(id + "1", id, player(id + "11", id + "1", 0))));
        int rounds = 0;
        do {
            rounds++;
            assertThat(players.modify(id + "11", old -> old.scoring(1)).goals()).isEqualTo(rounds);
            players.create(player(id + "-" + rounds, id + "1", 1));
            assertThat(leagues.getFamily(id).orElseThrow().teams().get(0).players())
                    .hasSize(rounds + 1);
            assertThat(players.withParent(id + "1").count(Queries.all())).isEqualTo(rounds + 1);
            Thread.sleep(10);
        } while (!done.get());
        return rounds;
    }
}
