package dev.kindred.clienttests.springopensearch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;
import static org.opensearch.index.query.QueryBuilders.matchQuery;
import static org.opensearch.index.query.QueryBuilders.rangeQuery;
import static org.opensearch.join.query.JoinQueryBuilders.hasChildQuery;
import static org.opensearch.join.query.JoinQueryBuilders.hasParentQuery;
import static org.opensearch.join.query.JoinQueryBuilders.parentId;

import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.lucene.search.join.ScoreMode;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opensearch.data.client.orhlc.NativeSearchQuery;
import org.opensearch.data.client.orhlc.NativeSearchQueryBuilder;
import org.opensearch.data.client.orhlc.OpenSearchAggregations;
import org.opensearch.index.query.InnerHitBuilder;
import org.opensearch.join.aggregations.Children;
import org.opensearch.join.aggregations.ChildrenAggregationBuilder;
import org.opensearch.search.aggregations.AggregationBuilders;
import org.opensearch.search.aggregations.metrics.Sum;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.data.elasticsearch.ElasticsearchDataAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.elasticsearch.core.ElasticsearchOperations;
import org.springframework.data.elasticsearch.core.IndexOperations;
import org.springframework.data.elasticsearch.core.RefreshPolicy;
import org.springframework.data.elasticsearch.core.SearchHit;
import org.springframework.data.elasticsearch.core.SearchHits;
import org.springframework.data.elasticsearch.core.document.Document;
import org.springframework.data.elasticsearch.core.mapping.IndexCoordinates;
import org.springframework.data.elasticsearch.core.query.Criteria;
import org.springframework.data.elasticsearch.core.query.CriteriaQuery;
import org.springframework.data.elasticsearch.core.query.DeleteQuery;
import org.springframework.data.elasticsearch.core.query.Query;
import org.springframework.data.elasticsearch.core.query.UpdateQuery;

/** A Spring Boot application that is given nothing but the address. It stands on OpenSearch's RestHighLevelClient. */
class SpringDataOpenSearchIT {
    @AutoClose
    private static KindredProcess kindred;

    @AutoClose
    private static ConfigurableApplicationContext application;

    private static ItemRepository items;
    private static ElasticsearchOperations operations;

    // The starter's own instructions ask for this exclusion.
    @SpringBootApplication(exclude = ElasticsearchDataAutoConfiguration.class)
    static class Shop {}

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        kindred = KindredProcess.start(folder);
        application = SpringApplication.run(Shop.class, "--opensearch.uris=" + kindred.url());
        items = application.getBean(ItemRepository.class);
        operations = application.getBean(ElasticsearchOperations.class);
        assertThat(operations.indexOps(Item.class).exists())
                .as("the repository made its index")
                .isTrue();
    }

    @BeforeEach
    void fillTheShop() {
        items.save(Item.product("kettle", "Steel kettle"));
        items.saveAll(List.of(
                Item.product("lamp", "Desk lamp"),
                Item.offer("o1", "kettle", "ann", 15),
                Item.offer("o2", "kettle", "bob", 25),
                Item.offer("o3", "lamp", "ann", 40)));
    }

    @AfterEach
    void emptyTheShop() {
        items.deleteAll();
        assertThat(items.count()).isZero();
    }

    @Test
    void managesTheIndex() {
        IndexOperations index = operations.indexOps(Item.class);
        assertThat(index.getMapping())
                .extractingByKey("properties", MAP)
                .extractingByKey("kind", MAP)
                .containsEntry("type", "join");
        assertThat(index.getSettings()).containsEntry("index.number_of_shards", "1");
        assertThat(operations.cluster().health().getNumberOfDataNodes()).isEqualTo(1);

        assertThat(index.delete()).isTrue();
        assertThat(index.exists()).isFalse();
        assertThat(index.createWithMapping()).isTrue();
    }

    @Test
    void findsByIdAndByDerivedQueries() {
        assertThat(items.findById("o1")).contains(Item.offer("o1", "kettle", "ann", 15));
        assertThat(items.existsById("missing")).isFalse();
        assertThat(items.findAllById(List.of("kettle", "lamp")))
                .extracting(Item::name)
                .containsExactlyInAnyOrder("Steel kettle", "Desk lamp");
        assertThat(items.findAll()).hasSize(5);
        assertThat(items.findByName("lamp")).extracting(Item::id).containsExactly("lamp");

        Page<Item> page = items.findByPriceGreaterThan(10, PageRequest.of(1, 2, Sort.by("price")));
        assertThat(page.getTotalElements()).isEqualTo(3);
        assertThat(page).extracting(Item::id).containsExactly("o3");
        try (Stream<Item> scrolled = items.streamBySeller("ann")) {
            assertThat(scrolled).extracting(Item::id).containsExactlyInAnyOrder("o1", "o3");
        }
    }

    @Test
    void joinsInBothDirections() {
        SearchHits<Item> products = operations.search(hasCheapOffer(), Item.class);
        assertThat(products).extracting(SearchHit::getId).containsExactly("kettle");
        assertThat(products.getSearchHit(0)
                        .getInnerHits("offer")
                        .getSearchHit(0)
                        .getId())
                .isEqualTo("o1");

        Query offersOfLamps = new NativeSearchQuery(hasParentQuery("product", matchQuery("name", "lamp"), false));
        assertThat(operations.search(offersOfLamps, Item.class))
                .extracting(SearchHit::getId)
                .containsExactly("o3");
        assertThat(operations.count(new NativeSearchQuery(parentId("offer", "kettle")), Item.class))
                .isEqualTo(2);
    }

    @Test
    void aggregatesChildren() {
        Query query = new NativeSearchQueryBuilder()
                .withAggregations(new ChildrenAggregationBuilder("offers", "offer")
                        .subAggregation(AggregationBuilders.sum("total").field("price")))
                .build();

        var found =
                (OpenSearchAggregations) operations.search(query, Item.class).getAggregations();
        Children offers = found.aggregations().get("offers");
        assertThat(offers.getAggregations().<Sum>get("total").getValue()).isEqualTo(80);
    }

    @Test
    void pagesByPointInTime() {
        String pit = operations.openPointInTime(IndexCoordinates.of("shop"), Duration.ofMinutes(1));
        Query page = CriteriaQuery.builder(Criteria.where("price").exists())
                .withSort(Sort.by("price"))
                .withMaxResults(1)
                .withPointInTime(new Query.PointInTime(pit, Duration.ofMinutes(1)))
                .build();
        page.setSearchAfter(operations.search(page, Item.class).getSearchHit(0).getSortValues());

        assertThat(operations.search(page, Item.class))
                .extracting(SearchHit::getId)
                .containsExactly("o2");
        assertThat(operations.closePointInTime(pit)).isTrue();
    }

    @Test
    void updatesAndDeletesChildren() {
        operations.update(
                UpdateQuery.builder("o3")
                        .withRouting("lamp")
                        .withDocument(Document.from(Map.of("price", 10)))
                        .withRefreshPolicy(RefreshPolicy.IMMEDIATE)
                        .build(),
                IndexCoordinates.of("shop"));
        assertThat(items.findOfferedBelow(20)).extracting(Item::id).containsExactlyInAnyOrder("kettle", "lamp");

        items.delete(Item.offer("o1", "kettle", "ann", 15));
        assertThat(items.findOfferedBelow(20)).extracting(Item::id).containsExactly("lamp");
        assertThat(operations
                        .delete(
                                DeleteQuery.builder(hasCheapOffer())
                                        .withRefresh(true)
                                        .build(),
                                Item.class)
                        .getDeleted())
                .isEqualTo(1);
        assertThat(items.deleteBySeller("ann")).isEqualTo(1);
        assertThat(items.findAll()).extracting(Item::id).containsExactlyInAnyOrder("kettle", "o2");
    }

    private static Query hasCheapOffer() {
        return new NativeSearchQuery(hasChildQuery("offer", rangeQuery("price").lt(20), ScoreMode.None)
                .innerHit(new InnerHitBuilder()));
    }
}
