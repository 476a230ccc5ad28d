package dev.kindred.clienttests.elasticsearchjava;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import co.elastic.clients.elasticsearch.ElasticsearchClient;
import co.elastic.clients.elasticsearch._types.ElasticsearchException;
import co.elastic.clients.elasticsearch._types.HealthStatus;
import co.elastic.clients.elasticsearch._types.Level;
import co.elastic.clients.elasticsearch._types.Refresh;
import co.elastic.clients.elasticsearch._types.Result;
import co.elastic.clients.elasticsearch._types.aggregations.ChildrenAggregate;
import co.elastic.clients.elasticsearch._types.query_dsl.ChildScoreMode;
import co.elastic.clients.elasticsearch._types.query_dsl.Query;
import co.elastic.clients.elasticsearch.core.BulkResponse;
import co.elastic.clients.elasticsearch.core.GetResponse;
import co.elastic.clients.elasticsearch.core.SearchResponse;
import co.elastic.clients.elasticsearch.core.search.Hit;
import co.elastic.clients.json.jackson.JacksonJsonpMapper;
import co.elastic.clients.transport.rest_client.RestClientTransport;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.http.HttpHost;
import org.elasticsearch.client.RestClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Java API client of version 8. */
class ElasticsearchJavaIT {
    private static final String INDEX = "shop";
    private static final Query CHEAP =
            Query.of(q -> q.range(r -> r.number(n -> n.field("price").lt(20.0))));
    private static final Query HAS_CHEAP_OFFER =
            Query.of(q -> q.hasChild(c -> c.type("offer").query(CHEAP)));

    @AutoClose
    private static KindredProcess kindred;

    @AutoClose
    private static ElasticsearchClient client;

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Item(String name, String seller, Integer price, Map<String, String> kind) {
        static Item product(String name) {
            return new Item(name, null, null, Map.of("name", "product"));
        }

        static Item offer(String product, String seller, int price) {
            return new Item(null, seller, price, Map.of("name", "offer", "parent", product));
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        kindred = KindredProcess.start(folder, "--dialect=elasticsearch-8");
        client = connect(kindred);
    }

    @BeforeEach
    void fillTheShop() throws IOException {
        client.indices()
                .create(index -> index.index(INDEX)
                        .settings(s -> s.numberOfShards("2"))
                        .mappings(m -> m.properties("name", p -> p.text(t -> t))
                                .properties("seller", p -> p.keyword(k -> k))
                                .properties("price", p -> p.integer(i -> i))
                                .properties("kind", p -> p.join(j -> j.relations("product", List.of("offer"))))));
        assertThat(client.index(i -> i.index(INDEX).id("kettle").document(Item.product("Steel kettle")))
                        .result())
                .isEqualTo(Result.Created);
        BulkResponse loaded = client.bulk(bulk -> bulk.index(INDEX)
                .refresh(Refresh.WaitFor)
                .operations(o -> o.create(c -> c.id("lamp").document(Item.product("Desk lamp"))))
                .operations(o -> o.index(i -> i.id("o1").routing("kettle").document(Item.offer("kettle", "ann", 15))))
                .operations(o -> o.index(i -> i.id("o2").routing("kettle").document(Item.offer("kettle", "bob", 25))))
                .operations(o -> o.index(i -> i.id("o3").routing("lamp").document(Item.offer("lamp", "ann", 40)))));
        assertThat(loaded.errors()).isFalse();
    }

    @AfterEach
    void deleteTheShop() throws IOException {
        client.indices().delete(index -> index.index(INDEX));
        assertThat(client.indices().exists(index -> index.index(INDEX)).value()).isFalse();
    }

    @Test
    void describesTheCluster() throws IOException {
        assertThat(client.ping().value()).isTrue();
        assertThat(client.info().version().number()).startsWith("8.");
        assertThat(client.cluster().health().status()).isEqualTo(HealthStatus.Green);
        assertThat(client.cluster()
                        .health(h -> h.level(Level.Shards))
                        .indices()
                        .get(INDEX)
                        .shards())
                .hasSize(2);
        assertThat(client.cat().indices().valueBody())
                .singleElement()
                .satisfies(row -> assertThat(row.docsCount()).isEqualTo("5"));
    }

    @Test
    void describesTheIndex() throws IOException {
        client.indices().putMapping(m -> m.index(INDEX).properties("stock", p -> p.long_(l -> l)));
        client.indices().putAlias(a -> a.index(INDEX).name("store"));

        var index = client.indices().get(i -> i.index("store")).get(INDEX);
        assertThat(index.aliases()).containsOnlyKeys("store");
        assertThat(index.settings().index().numberOfShards()).isEqualTo("2");
        assertThat(index.mappings().properties().get("stock").isLong()).isTrue();
        assertThat(index.mappings().properties().get("kind").join().relations())
                .containsEntry("product", List.of("offer"));
    }

    @Test
    void joinsInBothDirections() throws IOException {
        Hit<Item> kettle = client.search(
                        s -> s.index(INDEX)
                                .query(q -> q.hasChild(c -> c.type("offer")
                                        .query(CHEAP)
                                        .scoreMode(ChildScoreMode.Max)
                                        .innerHits(i -> i))),
                        Item.class)
                .hits()
                .hits()
                .getFirst();
        assertThat(kettle.source()).isEqualTo(Item.product("Steel kettle"));
        assertThat(kettle.innerHits().get("offer").hits().hits())
                .extracting(Hit::id)
                .containsExactly("o1");

        assertThat(ids(Query.of(q -> q.hasParent(p -> p.parentType("product")
                        .query(n -> n.match(m -> m.field("name").query("lamp")))))))
                .containsExactly("o3");
        assertThat(ids(Query.of(q -> q.parentId(p -> p.type("offer").id("kettle")))))
                .containsExactlyInAnyOrder("o1", "o2");
        assertThat(client.count(c -> c.index(INDEX).query(HAS_CHEAP_OFFER)).count())
                .isEqualTo(1);
        assertThat(client.msearch(
                                m -> m.searches(
                                        s -> s.header(h -> h.index(INDEX)).body(b -> b.query(HAS_CHEAP_OFFER))),
                                Item.class)
                        .responses()
                        .getFirst()
                        .result()
                        .hits()
                        .hits())
                .extracting(Hit::id)
                .containsExactly("kettle");
    }

    @Test
    void aggregatesChildren() throws IOException {
        ChildrenAggregate offers = client.search(
                        s -> s.index(INDEX)
                                .size(0)
                                .aggregations(
                                        "offers",
                                        a -> a.children(c -> c.type("offer"))
                                                .aggregations(
                                                        "sellers",
                                                        t -> t.terms(f -> f.field("seller"))
                                                                .aggregations(
                                                                        "mean", m -> m.avg(f -> f.field("price"))))),
                        Void.class)
                .aggregations()
                .get("offers")
                .children();

        assertThat(offers.aggregations().get("sellers").sterms().buckets().array())
                .extracting(
                        seller -> seller.key().stringValue(),
                        seller -> seller.aggregations().get("mean").avg().value())
                .containsExactly(tuple("ann", 27.5), tuple("bob", 25.0));
    }

    @Test
    void pagesByScrollAndByPointInTime() throws IOException {
        SearchResponse<Item> first = client.search(s -> s.index(INDEX).size(3).scroll(t -> t.time("1m")), Item.class);
        assertThat(client.scroll(s -> s.scrollId(first.scrollId()), Item.class)
                        .hits()
                        .hits())
                .hasSize(2);
        assertThat(client.clearScroll(c -> c.scrollId(first.scrollId())).succeeded())
                .isTrue();

        String pit = client.openPointInTime(p -> p.index(INDEX).keepAlive(t -> t.time("1m")))
                .id();
        assertThat(client.search(
                                s -> s.pit(p -> p.id(pit))
                                        .sort(o -> o.field(f -> f.field("price")))
                                        .searchAfter(15)
                                        .size(1),
                                Item.class)
                        .hits()
                        .hits())
                .extracting(Hit::id)
                .containsExactly("o2");
        assertThat(client.closePointInTime(p -> p.id(pit)).succeeded()).isTrue();
    }

    @Test
    void updatesAndDeletesChildren() throws IOException {
        GetResponse<Item> before = client.get(g -> g.index(INDEX).id("o3").routing("lamp"), Item.class);
        client.update(
                u -> u.index(INDEX)
                        .id("o3")
                        .routing("lamp")
                        .doc(Map.of("price", 10))
                        .refresh(Refresh.True),
                Item.class);
        assertThat(ids(HAS_CHEAP_OFFER)).containsExactlyInAnyOrder("kettle", "lamp");
        assertThatThrownBy(() -> client.index(i -> i.index(INDEX)
                        .id("o3")
                        .routing("lamp")
                        .document(before.source())
                        .ifSeqNo(before.seqNo())
                        .ifPrimaryTerm(before.primaryTerm())))
                .hasMessageContaining("version_conflict_engine_exception");

        assertThat(client.delete(d -> d.index(INDEX).id("o1").routing("kettle")).result())
                .isEqualTo(Result.Deleted);
        client.indices().refresh(r -> r.index(INDEX));
        assertThat(client.deleteByQuery(d -> d.index(INDEX).query(HAS_CHEAP_OFFER))
                        .deleted())
                .isEqualTo(1);
        assertThat(client.mget(m -> m.index(INDEX).ids("kettle", "lamp"), Item.class)
                        .docs())
                .extracting(document -> document.result().found())
                .containsExactly(true, false);
    }

    @Test
    void readsErrors() {
        assertThatExceptionOfType(ElasticsearchException.class)
                .isThrownBy(() -> client.search(s -> s.index("missing"), Item.class))
                .satisfies(e -> assertThat(e.error().type()).isEqualTo("index_not_found_exception"));
    }

    @Test
    void isRefusedByTheDefaultDialectBeforeItWrites(@TempDir Path folder) throws IOException, InterruptedException {
        try (KindredProcess plain = KindredProcess.start(folder);
                ElasticsearchClient refused = connect(plain)) {
            assertThatThrownBy(() -> refused.index(i -> i.index(INDEX).document(Item.product("Mug"))))
                    .hasMessageContaining("--dialect elasticsearch-8");
            assertThat(plain.get("/_cat/indices")).isEmpty();
        }
    }

    private static ElasticsearchClient connect(KindredProcess server) {
        RestClient http = RestClient.builder(HttpHost.create(server.url())).build();
        return new ElasticsearchClient(new RestClientTransport(http, new JacksonJsonpMapper()));
    }

    private static List<String> ids(Query query) throws IOException {
        return client.search(s -> s.index(INDEX).query(query), Item.class).hits().hits().stream()
                .map(Hit::id)
                .toList();
    }
}
