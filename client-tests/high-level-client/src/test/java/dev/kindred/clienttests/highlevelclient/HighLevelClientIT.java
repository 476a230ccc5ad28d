package dev.kindred.clienttests.highlevelclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.elasticsearch.client.RequestOptions.DEFAULT;
import static org.elasticsearch.index.query.QueryBuilders.matchQuery;
import static org.elasticsearch.index.query.QueryBuilders.rangeQuery;
import static org.elasticsearch.join.query.JoinQueryBuilders.hasChildQuery;
import static org.elasticsearch.join.query.JoinQueryBuilders.hasParentQuery;
import static org.elasticsearch.join.query.JoinQueryBuilders.parentId;

import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.http.HttpHost;
import org.apache.lucene.search.join.ScoreMode;
import org.elasticsearch.ElasticsearchStatusException;
import org.elasticsearch.action.DocWriteResponse;
import org.elasticsearch.action.admin.cluster.health.ClusterHealthRequest;
import org.elasticsearch.action.admin.indices.alias.IndicesAliasesRequest;
import org.elasticsearch.action.admin.indices.delete.DeleteIndexRequest;
import org.elasticsearch.action.admin.indices.refresh.RefreshRequest;
import org.elasticsearch.action.bulk.BulkRequest;
import org.elasticsearch.action.delete.DeleteRequest;
import org.elasticsearch.action.get.GetRequest;
import org.elasticsearch.action.get.GetResponse;
import org.elasticsearch.action.get.MultiGetRequest;
import org.elasticsearch.action.index.IndexRequest;
import org.elasticsearch.action.search.ClearScrollRequest;
import org.elasticsearch.action.search.ClosePointInTimeRequest;
import org.elasticsearch.action.search.MultiSearchRequest;
import org.elasticsearch.action.search.OpenPointInTimeRequest;
import org.elasticsearch.action.search.SearchRequest;
import org.elasticsearch.action.search.SearchScrollRequest;
import org.elasticsearch.action.support.WriteRequest.RefreshPolicy;
import org.elasticsearch.action.update.UpdateRequest;
import org.elasticsearch.client.Request;
import org.elasticsearch.client.RestClient;
import org.elasticsearch.client.RestHighLevelClient;
import org.elasticsearch.client.core.CountRequest;
import org.elasticsearch.client.indices.CreateIndexRequest;
import org.elasticsearch.client.indices.GetIndexRequest;
import org.elasticsearch.client.indices.GetIndexResponse;
import org.elasticsearch.client.indices.PutMappingRequest;
import org.elasticsearch.cluster.health.ClusterHealthStatus;
import org.elasticsearch.core.TimeValue;
import org.elasticsearch.index.query.InnerHitBuilder;
import org.elasticsearch.index.query.QueryBuilder;
import org.elasticsearch.index.reindex.DeleteByQueryRequest;
import org.elasticsearch.join.aggregations.Children;
import org.elasticsearch.join.aggregations.ChildrenAggregationBuilder;
import org.elasticsearch.join.query.HasChildQueryBuilder;
import org.elasticsearch.rest.RestStatus;
import org.elasticsearch.search.SearchHit;
import org.elasticsearch.search.SearchHits;
import org.elasticsearch.search.aggregations.AggregationBuilders;
import org.elasticsearch.search.aggregations.bucket.terms.Terms;
import org.elasticsearch.search.aggregations.metrics.Avg;
import org.elasticsearch.search.builder.PointInTimeBuilder;
import org.elasticsearch.search.builder.SearchSourceBuilder;
import org.elasticsearch.xcontent.XContentType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** RestHighLevelClient 7.17, which spells out every default of every request. */
@SuppressWarnings("deprecation") // The whole client is.
class HighLevelClientIT {
    private static final String INDEX = "shop";
    private static final TimeValue KEEP_ALIVE = TimeValue.timeValueMinutes(1);

    @AutoClose
    private static KindredProcess kindred;

    @AutoClose
    private static RestHighLevelClient client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        kindred = KindredProcess.start(folder, "--dialect=elasticsearch-7");
        client = connect(kindred);
    }

    @BeforeEach
    void fillTheShop() throws IOException {
        client.indices()
                .create(
                        new CreateIndexRequest(INDEX)
                                .settings(Map.of("number_of_shards", 2))
                                .mapping("""
                {"properties": {"name": {"type": "text"}, "seller": {"type": "keyword"}, "price": {"type": "integer"},
                                "kind": {"type": "join", "relations": {"product": "offer"}}}}""", XContentType.JSON),
                        DEFAULT);
        assertThat(client.index(product("kettle", "Steel kettle"), DEFAULT).getResult())
                .isEqualTo(DocWriteResponse.Result.CREATED);
        BulkRequest bulk = new BulkRequest()
                .setRefreshPolicy(RefreshPolicy.WAIT_UNTIL)
                .add(product("lamp", "Desk lamp").create(true))
                .add(offer("o1", "kettle", "ann", 15))
                .add(offer("o2", "kettle", "bob", 25))
                .add(offer("o3", "lamp", "ann", 40));
        assertThat(client.bulk(bulk, DEFAULT).hasFailures()).isFalse();
    }

    @AfterEach
    void deleteTheShop() throws IOException {
        client.indices().delete(new DeleteIndexRequest(INDEX), DEFAULT);
        assertThat(client.indices().exists(new GetIndexRequest(INDEX), DEFAULT)).isFalse();
    }

    @Test
    void describesTheCluster() throws IOException {
        assertThat(client.ping(DEFAULT)).isTrue();
        assertThat(client.info(DEFAULT).getVersion().getNumber()).startsWith("7.17.");
        assertThat(client.cluster().health(new ClusterHealthRequest(), DEFAULT).getStatus())
                .isEqualTo(ClusterHealthStatus.GREEN);
    }

    @Test
    void describesTheIndex() throws IOException {
        client.indices()
                .putMapping(
                        new PutMappingRequest(INDEX)
                                .source(Map.of("properties", Map.of("stock", Map.of("type", "long")))),
                        DEFAULT);
        client.indices()
                .updateAliases(
                        new IndicesAliasesRequest()
                                .addAliasAction(IndicesAliasesRequest.AliasActions.add()
                                        .index(INDEX)
                                        .alias("store")),
                        DEFAULT);

        GetIndexResponse index = client.indices().get(new GetIndexRequest("store"), DEFAULT);
        assertThat(index.getAliases().get(INDEX))
                .extracting(alias -> alias.alias())
                .containsExactly("store");
        assertThat(index.getSetting(INDEX, "index.number_of_shards")).isEqualTo("2");
        assertThat(index.getMappings().get(INDEX).source().string()).contains("stock", "relations");
    }

    @Test
    void joinsInBothDirections() throws IOException {
        SearchHits products = client.search(search(hasCheapOffer().innerHit(new InnerHitBuilder())), DEFAULT)
                .getHits();
        assertThat(products).extracting(SearchHit::getId, SearchHit::getType).containsExactly(tuple("kettle", "_doc"));
        assertThat(products.getAt(0).getInnerHits().get("offer"))
                .extracting(SearchHit::getId)
                .containsExactly("o1");

        assertThat(ids(hasParentQuery("product", matchQuery("name", "lamp"), false)))
                .containsExactly("o3");
        assertThat(ids(parentId("offer", "kettle"))).containsExactlyInAnyOrder("o1", "o2");
        assertThat(client.count(new CountRequest(INDEX).query(hasCheapOffer()), DEFAULT)
                        .getCount())
                .isEqualTo(1);
        assertThat(client.msearch(new MultiSearchRequest().add(search(hasCheapOffer())), DEFAULT)
                        .getResponses()[0]
                        .getResponse()
                        .getHits())
                .extracting(SearchHit::getId)
                .containsExactly("kettle");
    }

    @Test
    void aggregatesChildren() throws IOException {
        SearchSourceBuilder source = new SearchSourceBuilder()
                .size(0)
                .aggregation(new ChildrenAggregationBuilder("offers", "offer")
                        .subAggregation(AggregationBuilders.terms("sellers")
                                .field("seller")
                                .subAggregation(AggregationBuilders.avg("mean").field("price"))));

        Children offers = client.search(new SearchRequest(INDEX).source(source), DEFAULT)
                .getAggregations()
                .get("offers");
        assertThat(offers.getAggregations().<Terms>get("sellers").getBuckets())
                .extracting(
                        Terms.Bucket::getKeyAsString,
                        seller -> seller.getAggregations().<Avg>get("mean").getValue())
                .containsExactly(tuple("ann", 27.5), tuple("bob", 25.0));
    }

    @Test
    void pagesByScrollAndByPointInTime() throws IOException {
        String scroll = client.search(
                        new SearchRequest(INDEX)
                                .source(new SearchSourceBuilder().size(3))
                                .scroll(KEEP_ALIVE),
                        DEFAULT)
                .getScrollId();
        assertThat(client.scroll(new SearchScrollRequest(scroll), DEFAULT).getHits())
                .hasSize(2);
        ClearScrollRequest clear = new ClearScrollRequest();
        clear.addScrollId(scroll);
        assertThat(client.clearScroll(clear, DEFAULT).isSucceeded()).isTrue();

        String pit = client.openPointInTime(new OpenPointInTimeRequest(INDEX).keepAlive(KEEP_ALIVE), DEFAULT)
                .getPointInTimeId();
        SearchSourceBuilder page = new SearchSourceBuilder()
                .pointInTimeBuilder(new PointInTimeBuilder(pit))
                .sort("price")
                .size(1);
        SearchHit first = client.search(new SearchRequest().source(page), DEFAULT)
                .getHits()
                .getAt(0);
        assertThat(client.search(new SearchRequest().source(page.searchAfter(first.getSortValues())), DEFAULT)
                        .getHits())
                .extracting(SearchHit::getId)
                .containsExactly("o2");
        assertThat(client.closePointInTime(new ClosePointInTimeRequest(pit), DEFAULT)
                        .isSucceeded())
                .isTrue();
    }

    @Test
    void updatesAndDeletesChildren() throws IOException {
        GetResponse before = client.get(new GetRequest(INDEX, "o3").routing("lamp"), DEFAULT);
        client.update(
                new UpdateRequest(INDEX, "o3")
                        .routing("lamp")
                        .doc(Map.of("price", 10))
                        .setRefreshPolicy(RefreshPolicy.IMMEDIATE),
                DEFAULT);
        assertThat(ids(hasCheapOffer())).containsExactlyInAnyOrder("kettle", "lamp");
        IndexRequest stale =
                offer("o3", "lamp", "ann", 41).setIfSeqNo(before.getSeqNo()).setIfPrimaryTerm(before.getPrimaryTerm());
        assertThatExceptionOfType(ElasticsearchStatusException.class)
                .isThrownBy(() -> client.index(stale, DEFAULT))
                .satisfies(e -> assertThat(e.status()).isEqualTo(RestStatus.CONFLICT));

        assertThat(client.delete(new DeleteRequest(INDEX, "o1").routing("kettle"), DEFAULT)
                        .getResult())
                .isEqualTo(DocWriteResponse.Result.DELETED);
        client.indices().refresh(new RefreshRequest(INDEX), DEFAULT);
        assertThat(client.deleteByQuery(new DeleteByQueryRequest(INDEX).setQuery(hasCheapOffer()), DEFAULT)
                        .getDeleted())
                .isEqualTo(1);
        assertThat(client.mget(new MultiGetRequest().add(INDEX, "kettle").add(INDEX, "lamp"), DEFAULT)
                        .getResponses())
                .extracting(document -> document.getResponse().isExists())
                .containsExactly(true, false);
    }

    @Test
    void stopsAtTheDefaultDialectBeforeItWrites(@TempDir Path folder) throws IOException, InterruptedException {
        try (KindredProcess plain = KindredProcess.start(folder);
                RestHighLevelClient stopped = connect(plain)) {
            assertThatThrownBy(() -> stopped.index(product("mug", "Mug"), DEFAULT))
                    .hasMessageContaining("Elasticsearch version 6 or more is required");
            assertThat(plain.get("/_cat/indices")).isEmpty();
            assertThat(stopped.getLowLevelClient()
                            .performRequest(new Request("GET", "/"))
                            .getWarnings())
                    .singleElement()
                    .asString()
                    .contains("--dialect elasticsearch-7");
        }
    }

    private static RestHighLevelClient connect(KindredProcess server) {
        return new RestHighLevelClient(RestClient.builder(HttpHost.create(server.url())));
    }

    private static IndexRequest product(String id, String name) {
        return new IndexRequest(INDEX).id(id).source(Map.of("name", name, "kind", "product"));
    }

    private static IndexRequest offer(String id, String product, String seller, int price) {
        return new IndexRequest(INDEX)
                .id(id)
                .routing(product)
                .source(Map.of("seller", seller, "price", price, "kind", Map.of("name", "offer", "parent", product)));
    }

    private static HasChildQueryBuilder hasCheapOffer() {
        return hasChildQuery("offer", rangeQuery("price").lt(20), ScoreMode.None);
    }

    private static SearchRequest search(QueryBuilder query) {
        return new SearchRequest(INDEX).source(new SearchSourceBuilder().query(query));
    }

    private static List<String> ids(QueryBuilder query) throws IOException {
        return List.of(client.search(search(query), DEFAULT).getHits().getHits()).stream()
                .map(SearchHit::getId)
                .toList();
    }
}
