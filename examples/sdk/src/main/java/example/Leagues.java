package example;

import static dev.kindred.client.aggregations.Aggregations.children;
import static dev.kindred.client.aggregations.Aggregations.sum;
import static dev.kindred.client.aggregations.Aggregations.terms;
import static dev.kindred.client.query.Queries.all;
import static dev.kindred.client.query.Queries.hasChild;
import static dev.kindred.client.query.Queries.hasParent;
import static dev.kindred.client.query.Queries.match;
import static dev.kindred.client.query.Queries.range;
import static dev.kindred.client.schema.OnDelete.CASCADE;

import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.aggregations.Bucket;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.query.Fold;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Changes;
import dev.kindred.client.schema.Children;
import dev.kindred.client.schema.Id;
import dev.kindred.client.schema.Keyword;
import dev.kindred.client.schema.Schema;
import java.util.List;

/** A tour of the SDK on a family of three levels. Its argument is a node's gRPC address. */
public final class Leagues {
    record League(
            @Id String id,
            String name,
            @Children(onDelete = CASCADE) List<Team> teams) {}

    record Team(
            @Id String id,
            String name,
            @Keyword String town,
            @Children(onDelete = CASCADE) List<Player> players) {}

    record Player(@Id String id, String name, int goals) {}

    private final Repository<League> leagues;
    private final Repository<Team> teams;
    private final Repository<Player> players;

    private Leagues(Index index) {
        leagues = index.repository(League.class).withRefresh();
        teams = index.repository(Team.class);
        players = index.repository(Player.class).withRefresh();
    }

    public static void main(String[] args) {
        try (KindredClient kindred = KindredClient.connect(args.length > 0 ? args[0] : "127.0.0.1:9300")) {
            Index index = kindred.index(
                    "example-leagues",
                    Schema.builder().add(League.class).shards(3).build());
            index.delete();
            Leagues tour = new Leagues(index.create());
            tour.save();
            tour.join();
            tour.aggregate();
            tour.change();
        }
    }

    private void save() {
        Team gulls = new Team(
                "gulls", "Harbour Gulls", "Wick", List.of(new Player("ana", "Ana", 14), new Player("bo", "Bo", 3)));
        Team seals = new Team("seals", "Grey Seals", "Oban", List.of(new Player("cy", "Cy", 8)));
        Team rams = new Team("rams", "Moor Rams", "Wick", List.of(new Player("di", "Di", 21)));
        leagues.save(new League("coast", "Coast League", List.of(gulls, seals)));
        leagues.save(new League("hills", "Hill League", List.of(rams)));
    }

    private void join() {
        System.out.println("Teams with a player of ten goals or more, by their total:");
        for (Hit<Team> hit : teams.search(
                        hasChild(Player.class, range(Player::goals).gte(10)).innerHits())
                .sort(Sort.byChildren(Player.class, Player::goals, Fold.SUM).descending())
                .fetch()) {
            System.out.println("  " + hit.value().name() + ": "
                    + hit.innerHits(Player.class).values());
        }

        System.out.println("Players of the Coast League, two levels down:");
        players.search(hasParent(Team.class, hasParent(League.class, match(League::name, "coast"))))
                .sort(Sort.by(Player::name))
                .list()
                .forEach(player -> System.out.println("  " + player));
    }

    private void aggregate() {
        var goals = sum(Player::goals);
        var squads = children(Player.class).with(goals);
        var towns = terms(Team::town).with(squads);
        System.out.println("Goals by town:");
        for (Bucket town : teams.search(all()).size(0).aggregate(towns).fetch().get(towns)) {
            System.out.println(
                    "  " + town.key() + ": " + town.get(squads).get(goals).longValue());
        }
    }

    private void change() {
        players.update("bo", Changes.set(Player::goals, 4));
        System.out.println("The whole family, after Bo scores:");
        System.out.println("  " + leagues.getFamily("coast").orElseThrow());

        leagues.delete("hills");
        System.out.println("Players left after deleting the Hill League: " + players.count(all()));
    }
}
