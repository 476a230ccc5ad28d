package dev.kindred.sdk;

import static dev.kindred.client.query.Queries.all;
import static dev.kindred.client.query.Queries.parentId;
import static dev.kindred.client.query.Queries.term;
import static dev.kindred.sdk.Sport.league;
import static dev.kindred.sdk.Sport.player;
import static dev.kindred.sdk.Sport.team;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindred.client.BulkIngester;
import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.Search;
import dev.kindred.client.errors.ConflictException;
import dev.kindred.client.errors.IncompleteWriteException;
import dev.kindred.client.errors.InvalidRequestException;
import dev.kindred.client.errors.NotFoundException;
import dev.kindred.client.errors.WriteFailure;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.hits.Revision;
import dev.kindred.client.hits.Stored;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Changes;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.sdk.Sport.League;
import dev.kindred.sdk.Sport.Player;
import dev.kindred.sdk.Sport.Team;
import dev.kindred.testing.EmbeddedCluster;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class RepositoryTest {
    private static final KindredClient CLIENT = KindredClient.builder(
                    EmbeddedCluster.lone().grpcAddress(0))
            .timeout(Duration.ofMinutes(2))
            .build();
    private static final Index INDEX = Sport.newIndex(CLIENT, 3);

    private final Repository<League> leagues = INDEX.repository(League.class);
    private final Repository<Team> teams = INDEX.repository(Team.class);
    private final Repository<Player> players = INDEX.repository(Player.class);

    @AfterAll
    static void disconnect() {
        INDEX.delete();
        CLIENT.close();
    }

    @Test
    void aTreeComesBackAsItWasSavedAndItsMembersAreDocuments() {
        League saved = league("a", team("a2", "a", player("a22", "a2", 2), player("a21", "a2", 1)), team("a1", "a"));
        leagues.save(saved);

        assertThat(leagues.getFamily("a")).contains(saved);
        assertThat(teams.getFamily("a2")).contains(saved.teams().get(0));
        assertThat(players.getFamily("a21")).contains(player("a21", "a2", 1));
        assertThat(leagues.get("a")).contains(league("a"));
        assertThat(players.getStored("a21").orElseThrow().routing()).isEqualTo("a");
        assertThat(leagues.getFamily("absent")).isEmpty();
    }

    @Test
    void aFamilyPastTheServersLimitIsReadWholeAndStreamed() {
        Player[] many = IntStream.range(0, 10_050)
                .mapToObj(i -> player("b-" + i, "b1", i))
                .toArray(Player[]::new);
        League saved = league("b", team("b1", "b", many), team("b2", "b", player("b21", "b2", 1)));
        leagues.save(saved);

        assertThat(leagues.getFamily("b").orElseThrow().equals(saved)).isTrue();
        Search<Player> search = players.search(parentId(Player.class, "b1"));
        assertThat(search.stream().map(Hit::id).distinct().count()).isEqualTo(many.length);
        assertThat(search.fetch().hits().totalIsExact()).isFalse();
        assertThat(search.exactTotal().fetch().hits().total()).isEqualTo(many.length);
        try (Stream<Hit<Player>> hits = search.sort(Sort.by(Player::goals).descending()).from(1_500).size(2).stream()) {
            assertThat(hits.map(hit -> hit.value().goals())).containsExactly(8_549, 8_548);
        }
    }

    @Test
    void oneClassNeverTouchesAnothersDocument() {
        leagues.save(league("c"));

        assertThat(players.get("c")).isEmpty();
        assertThat(players.delete("c")).isFalse();
        assertThatThrownBy(() -> players.update("c", Changes.set(Player::goals, 1)))
                .isInstanceOf(NotFoundException.class);
        assertThatThrownBy(() -> teams.create(team("c", "a"))).isInstanceOf(ConflictException.class);
        assertThat(leagues.get("c")).contains(league("c"));
    }

    @Test
    void aStaleRevisionConflictsAndModifyLosesNoIncrement() {
        leagues.save(league("d", team("d1", "d")));
        Revision first = players.create(player("d11", "d1", 1)).revision();
        players.save(player("d11", "d1", 2), first);

        assertThatThrownBy(() -> players.save(player("d11", "d1", 3), first)).isInstanceOf(ConflictException.class);
        Stream.generate(() -> players.async().modify("d11", old -> old.scoring(1)))
                .limit(10)
                .toList()
                .forEach(CompletableFuture::join);
        Stored<Player> last = players.getStored("d11").orElseThrow();
        assertThat(last.value().goals()).isEqualTo(12);
        assertThat(players.delete("d11", last.revision())).isTrue();
        assertThatThrownBy(() -> players.delete("d11", last.revision())).isInstanceOf(ConflictException.class);
    }

    @Test
    void aChildFollowsItsNewParentHoweverItIsChanged() {
        List<String> homes = List.of("e", "f", "g", "h", "i", "j", "k", "l");
        homes.forEach(id -> leagues.save(league(id, team(id + "1", id))));
        players.save(player("rover", "l1", 77));
        for (int i = 0; i < homes.size(); i++) {
            String teamId = homes.get(i) + "1";
            INDEX.refresh();
            switch (i % 4) {
                case 0 -> players.update("rover", Changes.set(Player::teamId, teamId));
                case 1 -> players.modify("rover", old -> player("rover", teamId, 77));
                case 2 -> players.updateWhere(term(Player::id, "rover"), Changes.set(Player::teamId, teamId));
                default -> players.save(player("rover", teamId, 77));
            }
            assertThat(teams.getFamily(teamId).orElseThrow().players()).containsExactly(player("rover", teamId, 77));
            INDEX.refresh();
            assertThat(players.count(term(Player::id, "rover"))).isEqualTo(1);
        }
    }

    @Test
    void deletePoliciesComeFromTheClasses() {
        leagues.withRefresh().save(league("m", team("m1", "m", player("m11", "m1", 1))));

        assertThatThrownBy(() -> leagues.delete("m"))
                .isInstanceOfSatisfying(
                        ConflictException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.HAS_CHILDREN));
        assertThatThrownBy(() -> teams.withParent("m").deleteWhere(all())).isInstanceOf(IncompleteWriteException.class);
        assertThat(players.withParent("m1").deleteWhere(all())).isEqualTo(1);
        assertThat(leagues.delete("m")).isTrue();
        assertThat(teams.get("m1")).isEmpty();
    }

    @Test
    void aRoutingThatTheCallerChoosesHoldsForTheWholeFamily() {
        leagues.withRouting("north").save(league("n", team("n1", "n")));
        players.save(player("n11", "n1", 1));
        leagues.modify("n", old -> new League("n", "Renamed", List.of()));

        assertThat(leagues.getStored("n").orElseThrow().routing()).isEqualTo("north");
        assertThat(players.getStored("n11").orElseThrow().routing()).isEqualTo("north");
        assertThat(leagues.getFamily("n").orElseThrow().teams())
                .containsExactly(team("n1", "n", player("n11", "n1", 1)));
    }

    @Test
    void aFailedMemberStopsTheGenerationsBelowIt() {
        leagues.save(league("o"));
        String tooLong = "o".repeat(513);

        assertThatThrownBy(() -> leagues.save(league("o", team(tooLong, "o"), team("o1", "o", player("o11", "o1", 1)))))
                .isInstanceOfSatisfying(
                        IncompleteWriteException.class,
                        e -> assertThat(e.failures())
                                .extracting(WriteFailure::id)
                                .containsExactly(tooLong));
        assertThat(teams.get("o1")).isPresent();
        assertThat(players.get("o11")).isEmpty();
    }

    @Test
    void anIndexIsCreatedOnlyOnPurposeAndCheckedAgainstTheClasses() {
        record Other(String id, boolean goals) {}
        Index absent = CLIENT.index(EmbeddedCluster.uniqueName("sdk"), League.class);

        assertThatThrownBy(() -> absent.repository(League.class).save(league("p")))
                .isInstanceOf(NotFoundException.class)
                .hasMessageContaining("createIfAbsent");
        assertThat(absent.exists()).isFalse();
        assertThatThrownBy(INDEX::create).isInstanceOf(ConflictException.class);
        assertThat(INDEX.createIfAbsent().exists()).isTrue();
        assertThatThrownBy(() -> CLIENT.index(INDEX.name(), Other.class).createIfAbsent())
                .isInstanceOf(InvalidRequestException.class)
                .hasMessageContaining("goals");
    }

    @Test
    void anIngesterTakesWritesFromManyThreadsAndReportsEachFailure() {
        leagues.save(league("q", team("q1", "q")));
        List<WriteFailure> failures = new CopyOnWriteArrayList<>();
        BulkIngester bulk =
                INDEX.bulk().batchSize(50, 1 << 20).onFailure(failures::add).open();
        try (bulk;
                ExecutorService threads = Executors.newFixedThreadPool(4)) {
            IntStream.range(0, 400)
                    .forEach(i ->
                            threads.execute(() -> bulk.save(player("q-" + i, i % 100 == 0 ? "nobody" : "q1", i))));
        }

        assertThat(failures).extracting(WriteFailure::id).containsExactlyInAnyOrder("q-0", "q-100", "q-200", "q-300");
        assertThat(bulk.succeeded()).isEqualTo(396);
        assertThat(teams.getFamily("q1").orElseThrow().players()).hasSize(396);
        assertThatThrownBy(() -> bulk.delete("q-1")).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void anIngesterSendsOnItsOwnAndThrowsWhatNoListenerTook() {
        try (BulkIngester bulk =
                INDEX.bulk().flushInterval(Duration.ofMillis(10)).open()) {
            String generated = bulk.save(new League(null, "Unnamed", List.of()));
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> leagues.get(generated).isPresent());

            bulk.update(League.class, "absent", Changes.set(League::name, "x"));
            bulk.delete(generated);
            assertThatThrownBy(bulk::flush)
                    .isInstanceOf(IncompleteWriteException.class)
                    .hasMessageContaining("absent");
            assertThat(leagues.get(generated)).isEmpty();
        }
    }
}
