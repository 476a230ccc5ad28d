package dev.kindred.sdk;

import static dev.kindred.client.query.Queries.all;
import static dev.kindred.client.query.Queries.exists;
import static dev.kindred.client.query.Queries.hasChild;
import static dev.kindred.client.query.Queries.hasParent;
import static dev.kindred.client.query.Queries.ids;
import static dev.kindred.client.query.Queries.match;
import static dev.kindred.client.query.Queries.multiMatch;
import static dev.kindred.client.query.Queries.nested;
import static dev.kindred.client.query.Queries.not;
import static dev.kindred.client.query.Queries.phrase;
import static dev.kindred.client.query.Queries.prefix;
import static dev.kindred.client.query.Queries.range;
import static dev.kindred.client.query.Queries.scoreBy;
import static dev.kindred.client.query.Queries.simpleQueryString;
import static dev.kindred.client.query.Queries.term;
import static dev.kindred.client.query.Queries.terms;
import static dev.kindred.client.query.Queries.topChildren;
import static dev.kindred.client.query.Queries.wildcard;
import static dev.kindred.sdk.Sport.league;
import static dev.kindred.sdk.Sport.player;
import static dev.kindred.sdk.Sport.team;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.Search;
import dev.kindred.client.SearchResult;
import dev.kindred.client.aggregations.Aggregations;
import dev.kindred.client.aggregations.Bucket;
import dev.kindred.client.errors.InvalidRequestException;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.query.Fold;
import dev.kindred.client.query.InnerHits;
import dev.kindred.client.query.Queries;
import dev.kindred.client.query.Query;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Field;
import dev.kindred.client.schema.Mapped;
import dev.kindred.client.schema.MappedAs;
import dev.kindred.sdk.Sport.League;
import dev.kindred.sdk.Sport.Player;
import dev.kindred.sdk.Sport.Position;
import dev.kindred.sdk.Sport.Team;
import dev.kindred.testing.EmbeddedCluster;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SearchingTest {
    private static final KindredClient CLIENT = KindredClient.builder(
                    EmbeddedCluster.lone().grpcAddress(0))
            .timeout(Duration.ofMinutes(2))
            .build();
    private static final Index INDEX = Sport.newIndex(CLIENT, 2);

    private final Repository<League> leagues = INDEX.repository(League.class);
    private final Repository<Team> teams = INDEX.repository(Team.class);
    private final Repository<Player> players = INDEX.repository(Player.class);

    @BeforeAll
    static void load() {
        Repository<League> leagues = INDEX.repository(League.class).withRefresh();
        leagues.save(league(
                "east",
                team("ants", "east", player("al", "ants", 9), player("amy", "ants", 0)),
                team("bees", "east", player("bo", "bees", 40))));
        leagues.save(league("west", team("cats", "west", player("cy", "cats", 5)), team("dogs", "west")));
    }

    @AfterAll
    static void disconnect() {
        INDEX.delete();
        CLIENT.close();
    }

    private static List<String> idsOf(Search<?> search) {
        return search.fetch().hits().list().stream().map(Hit::id).toList();
    }

    private List<String> playersWhere(Query query) {
        return idsOf(players.search(query).sort(Sort.by(Player::id)));
    }

    @Test
    void queriesTakeJavaValuesAndPickTheRightFormOfAString() {
        assertThat(playersWhere(match(Player::name, "AMY"))).containsExactly("amy");
        assertThat(playersWhere(match(Player::name, "playr amy").fuzzy().allWords()))
                .containsExactly("amy");
        assertThat(playersWhere(
                        multiMatch("KEEPER", Player::name, Player::position).allWords()))
                .containsExactly("amy");
        assertThat(playersWhere(phrase(Player::name, "player bo").or(simpleQueryString("+cy"))))
                .containsExactly("bo", "cy");
        assertThat(playersWhere(term(Player::name, "Player al"))).containsExactly("al");
        assertThat(playersWhere(prefix(Player::name, "Player a").and(not(wildcard(Player::name, "*y")))))
                .containsExactly("al");
        assertThat(playersWhere(term(Player::position, Position.KEEPER))).containsExactly("amy");
        assertThat(playersWhere(terms(Player::goals, List.of(5, 40)))).containsExactly("bo", "cy");
        assertThat(playersWhere(term(Player::teamId, "ants"))).containsExactly("al", "amy");
        assertThat(idsOf(teams.search(terms(Team::leagueId, List.of("west")))))
                .containsExactlyInAnyOrder("cats", "dogs");
        assertThat(playersWhere(ids(List.of("bo", "bees")).and(exists(Player::signed))))
                .containsExactly("bo");
        assertThat(playersWhere(range(Player::signed)
                        .gt(Instant.parse("2024-01-06T00:00:00Z"))
                        .lt(LocalDate.of(2024, 2, 1))))
                .containsExactly("al");
    }

    @Test
    void joinsNestAndCarryTypedInnerHits() {
        Query scorers = hasChild(Player.class, range(Player::goals).gte(9)).innerHits();
        Hit<League> east = leagues.search(
                        hasChild(Team.class, scorers).innerHits(InnerHits.top(5).sort(Sort.by(Team::name))))
                .fetch()
                .iterator()
                .next();

        assertThat(east.innerHits(Team.class).values()).containsExactly(team("ants", "east"), team("bees", "east"));
        assertThat(east.innerHits(Team.class)
                        .list()
                        .get(0)
                        .innerHits(Player.class)
                        .values())
                .containsExactly(player("al", "ants", 9));
        assertThatThrownBy(() -> east.innerHits(Player.class)).hasMessageContaining("no inner hits");

        Hit<Player> cy = players.search(hasParent(Team.class, match(Team::name, "cats"))
                        .innerHits(InnerHits.top(1).named("club"))
                        .named("catlike"))
                .fetch()
                .iterator()
                .next();
        assertThat(cy.innerHits("club", Team.class).values()).containsExactly(team("cats", "west"));
        assertThat(cy.matchedQueries()).containsExactly("catlike");
        assertThat(cy.revision())
                .isEqualTo(players.getStored("cy").orElseThrow().revision());
        assertThat(idsOf(teams.search(
                        hasChild(Player.class, all()).minChildren(0).maxChildren(1))))
                .containsExactlyInAnyOrder("bees", "cats", "dogs");
    }

    @Test
    void topChildrenAndJoinSortsOrderParents() {
        Search<Team> best = teams.search(topChildren(Player.class, scoreBy(Player::goals))
                        .factor(1)
                        .innerHits())
                .sort(Sort.byScore());
        assertThat(idsOf(best)).containsExactly("bees", "ants", "cats");
        assertThat(best.stream().map(Hit::id)).containsExactly("bees", "ants", "cats");

        Search<Team> bySize = teams.search(all())
                .sort(Sort.byChildCount(Player.class).descending(), Sort.by(Team::id))
                .size(2);
        assertThat(idsOf(bySize)).containsExactly("ants", "bees");
        assertThat(idsOf(bySize.after(bySize.fetch().hits().list().get(1)))).containsExactly("cats", "dogs");
        Sort weakestStriker = Sort.byChildren(Player.class, Player::goals, Fold.MIN)
                .where(term(Player::position, Position.STRIKER))
                .missingFirst();
        assertThat(idsOf(teams.search(all()).sort(weakestStriker))).containsExactly("dogs", "cats", "ants", "bees");
        assertThat(idsOf(players.search(all())
                        .sort(Sort.byParent(Team.class, Team::name).descending())
                        .size(2)))
                .containsExactly("cy", "bo");
    }

    @Test
    void rareTermsAreThoseOfFewDocuments() {
        var goals = Aggregations.sum(Player::goals);
        var lone = Aggregations.rareTerms(Player::teamId, 1).with(goals);
        var few = Aggregations.rareTerms(Player::teamId, 2);

        SearchResult<Player> result = players.search(all()).aggregate(lone, few).fetch();

        assertThat(result.get(lone))
                .extracting(bucket -> bucket.key() + ":" + bucket.get(goals))
                .containsExactly("bees:40.0", "cats:5.0");
        assertThat(result.get(few))
                .extracting(bucket -> bucket.key() + ":" + bucket.count())
                .containsExactly("bees:1", "cats:1", "ants:2");
    }

    @Test
    void aggregationsAreTheKeysToTheirResults() {
        var mean = Aggregations.avg(Player::goals);
        var best = Aggregations.topHits(Player.class, 1, Sort.by(Player::goals).descending());
        var positions = Aggregations.terms(Player::position).with(mean, best).lowestFirst(mean);
        var months = Aggregations.dateHistogram(Player::signed, ChronoUnit.MONTHS, ZoneOffset.UTC);
        var tens = Aggregations.histogram(Player::goals, 20);
        var clubs = Aggregations.parentsOf(Player.class);
        var byTeam = Aggregations.terms(Player::teamId).orderByKey();
        var distinct = Aggregations.cardinality(Player::name);
        var top = Aggregations.percentile(Player::goals, 100);
        var nobody = Aggregations.filter(not(all())).with(mean);

        SearchResult<Player> result = players.search(all())
                .aggregate(positions, months, tens, clubs, byTeam, distinct, top, nobody)
                .fetch();

        Bucket strikers = result.get(positions).get(1);
        assertThat(strikers.key(Position.class)).isEqualTo(Position.STRIKER);
        assertThat(strikers.get(mean)).hasValue(18);
        assertThat(strikers.get(best).values()).containsExactly(player("bo", "bees", 40));
        assertThat(result.get(months).get(1).key(Instant.class)).isEqualTo("2024-02-01T00:00:00Z");
        assertThat(result.get(tens))
                .extracting(bucket -> bucket.key(Integer.class) + ":" + bucket.count())
                .containsExactly("0:3", "20:0", "40:1");
        assertThat(result.get(clubs).count()).isEqualTo(3);
        assertThat(result.get(byTeam)).extracting(bucket -> bucket.key()).containsExactly("ants", "bees", "cats");
        assertThat(result.get(distinct)).isEqualTo(4);
        assertThat(result.get(top)).hasValue(40);
        assertThat(result.get(nobody).get(mean)).isEmpty();
        assertThatThrownBy(() -> result.get(mean)).isInstanceOf(IllegalArgumentException.class);

        var scoped = Aggregations.max(Player::goals).inScope("few");
        assertThat(teams.search(hasChild(Player.class, range(Player::goals).lt(10))
                                .scope("few"))
                        .aggregate(scoped)
                        .fetch()
                        .get(scoped))
                .hasValue(9);
    }

    @Test
    void keysOfAnotherIndexAndNestedObjectsAreMatched() {
        record Fee(String kind, float amount) {}
        record Contract(
                long id,
                String playerName,
                @Mapped(MappedAs.NESTED) List<Fee> fees) {}
        Index index =
                CLIENT.index(EmbeddedCluster.uniqueName("sdk"), Contract.class).create();
        Repository<Contract> contracts = index.repository(Contract.class).withRefresh();
        contracts.save(new Contract(1, "Player al", List.of(new Fee("agent", 0.1f), new Fee("bonus", 5))));
        contracts.save(new Contract(2, "Player bo", List.of(new Fee("agent", 5), new Fee("bonus", 0.1f))));

        Query cheapAgent = nested(
                Contract::fees,
                term(Field.path(Contract::fees, Fee::kind), "agent")
                        .and(term(Field.path(Contract::fees, Fee::amount), 0.1f)));
        assertThat(playersWhere(terms(Player::name, contracts.keys(Contract::playerName, cheapAgent))))
                .containsExactly("al");
        assertThat(idsOf(teams.search(terms(
                        Team::id,
                        players.keys(Player::teamId, range(Player::goals).gt(10))))))
                .containsExactly("bees");
        index.delete();
    }

    @Test
    void instantsKeepTheirNanosecondsIfMappedSo() {
        record Lap(long id, @Mapped(MappedAs.DATE_NANOS) Instant at) {}
        Index index = CLIENT.index(EmbeddedCluster.uniqueName("sdk"), Lap.class).create();
        Repository<Lap> laps = index.repository(Lap.class).withRefresh();
        Instant start = Instant.parse("2024-05-17T08:30:00.123456781Z");
        List<Lap> inOrder = List.of(new Lap(3, start), new Lap(1, start.plusNanos(1)), new Lap(2, start.plusNanos(2)));
        inOrder.forEach(laps::save);

        assertThat(laps.search(term(Lap::at, start)).list()).containsExactly(inOrder.getFirst());
        assertThat(laps.search(range(Lap::at).gt(start)).sort(Sort.by(Lap::at)).list())
                .isEqualTo(inOrder.subList(1, 3));
        index.delete();
    }

    @Test
    void pointsRangesAndUnsignedLongsAreSearchedIfMappedSo() {
        record Place(double lat, double lon) {}
        record Hours(int gte, int lt) {}
        record Shop(
                long id,
                @Mapped(MappedAs.GEO_POINT) Place at,
                @Mapped(MappedAs.INTEGER_RANGE) Hours open,
                @Mapped(MappedAs.UNSIGNED_LONG) BigInteger serial,
                @Mapped(MappedAs.FLAT_OBJECT) Map<String, String> tags) {}
        Index index =
                CLIENT.index(EmbeddedCluster.uniqueName("sdk"), Shop.class).create();
        Repository<Shop> shops = index.repository(Shop.class).withRefresh();
        BigInteger greatest = new BigInteger("18446744073709551615");
        Shop north = new Shop(1, new Place(60, 10), new Hours(9, 17), greatest, Map.of("size", "big"));
        Shop south = new Shop(2, new Place(40, 10), new Hours(8, 23), greatest.subtract(BigInteger.ONE), Map.of());
        List.of(north, south).forEach(shops::save);

        assertThat(shops.search(Queries.near(Shop::at, 59, 10, "200km")).list()).containsExactly(north);
        assertThat(shops.search(Queries.all())
                        .sort(Sort.byDistance(Shop::at, 41, 10))
                        .list())
                .containsExactly(south, north);
        assertThat(shops.search(range(Shop::open).gte(9).lte(20).within()).list())
                .containsExactly(north);
        assertThat(shops.search(range(Shop::open).gte(9).lte(20).containing()).list())
                .containsExactly(south);
        assertThat(shops.search(term(Shop::serial, greatest)).list()).containsExactly(north);
        assertThat(shops.search(term("tags.size", "big")).list()).containsExactly(north);
        var serials = Aggregations.terms(Shop::serial);
        assertThat(shops.search(Queries.all()).aggregate(serials).fetch().get(serials))
                .extracting(bucket -> bucket.key(BigInteger.class))
                .containsExactly(south.serial(), north.serial());
        index.delete();
    }

    @Test
    void aQueryThatTheServerRefusesNamesItsCause() {
        assertThatThrownBy(() -> players.count(term(Player::goals, "many")))
                .isInstanceOf(InvalidRequestException.class)
                .hasMessageContaining("many");
    }
}
