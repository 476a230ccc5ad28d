package dev.kindred.clienttests.springelasticsearch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import co.elastic.clients.elasticsearch._types.aggregations.Aggregation;
import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.elasticsearch.client.elc.ElasticsearchAggregations;
import org.springframework.data.elasticsearch.client.elc.NativeQuery;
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
import org.springframework.data.elasticsearch.core.query.HasChildQuery;
import org.springframework.data.elasticsearch.core.query.HasParentQuery;
import org.springframework.data.elasticsearch.core.query.InnerHitsQuery;
import org.springframework.data.elasticsearch.core.query.Query;
import org.springframework.data.elasticsearch.core.query.UpdateQuery;

/** A Spring Boot application that is given nothing but the address. */
class SpringDataElasticsearchIT {
    @AutoClose
    private static KindredProcess kindred;

    @AutoClose
    private static ConfigurableApplicationContext application;

    private static ItemRepository items;
    private static ElasticsearchOperations operations;

    @SpringBootApplication
    static class Shop {}

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        kindred = KindredProcess.start(folder, "--dialect=elasticsearch-8");
        application = SpringApplication.run(Shop.class, "--spring.elasticsearch.uris=" + kindred.url());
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
        assertThat(index.getSettings().flatten()).containsEntry("index.number_of_shards", "1");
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

        Query offersOfLamps = new CriteriaQuery(Criteria.where("kind")
                .hasParent(HasParentQuery.builder("product")
                        .withQuery(new CriteriaQuery(Criteria.where("name").is("lamp")))
                        .build()));
        assertThat(operations.search(offersOfLamps, Item.class))
                .extracting(SearchHit::getId)
                .containsExactly("o3");
        assertThat(operations.count(
                        NativeQuery.builder()
                                .withQuery(q -> q.parentId(p -> p.type("offer").id("kettle")))
                                .build(),
                        Item.class))
                .isEqualTo(2);
    }

    @Test
    void aggregatesChildren() {
        Query query = NativeQuery.builder()
                .withAggregation(
                        "offers",
                        Aggregation.of(a -> a.children(c -> c.type("offer"))
                                .aggregations("total", s -> s.sum(f -> f.field("price")))))
                .build();

        var found =
                (ElasticsearchAggregations) operations.search(query, Item.class).getAggregations();
        assertThat(found.get("offers")
                        .aggregation()
                        .getAggregate()
                        .children()
                        .aggregations()
                        .get("total")
                        .sum()
                        .value())
                .isEqualTo(80);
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
        return new CriteriaQuery(Criteria.where("kind")
                .hasChild(HasChildQuery.builder("offer")
                        .withQuery(new CriteriaQuery(Criteria.where("price").lessThan(20)))
                        .withInnerHitsQuery(InnerHitsQuery.builder().build())
                        .build()));
    }
}
