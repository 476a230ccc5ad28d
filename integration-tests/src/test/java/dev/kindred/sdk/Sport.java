package dev.kindred.sdk;

import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.schema.Children;
import dev.kindred.client.schema.OnDelete;
import dev.kindred.client.schema.Parent;
import dev.kindred.client.schema.Schema;
import dev.kindred.testing.EmbeddedCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The classes that the SDK's tests store. */
final class Sport {
    private Sport() {}

    enum Position {
        KEEPER,
        STRIKER
    }

    record League(
            String id,
            String name,
            @Children(onDelete = OnDelete.CASCADE) List<Team> teams) {}

    record Team(
            String id,
            @Parent(League.class) String leagueId,
            String name,
            @Children(onDelete = OnDelete.RESTRICT) List<Player> players) {}

    record Player(
            String id, @Parent(Team.class) String teamId, String name, int goals, Position position, Instant signed) {
        Player scoring(int more) {
            return new Player(id, teamId, name, goals + more, position, signed);
        }
    }

    static Player player(String id, String teamId, int goals) {
        return new Player(
                id,
                teamId,
                "Player " + id,
                goals,
                goals == 0 ? Position.KEEPER : Position.STRIKER,
                Instant.parse("2024-01-01T00:00:00Z").plus(Duration.ofDays(goals)));
    }

    static Team team(String id, String leagueId, Player... players) {
        return new Team(id, leagueId, "Team " + id, List.of(players));
    }

    static League league(String id, Team... teams) {
        return new League(id, "League " + id, List.of(teams));
    }

    static Index newIndex(KindredClient client, int shards) {
        return client.index(
                        EmbeddedCluster.uniqueName("sdk"),
                        Schema.builder().add(League.class).shards(shards).build())
                .create();
    }
}
