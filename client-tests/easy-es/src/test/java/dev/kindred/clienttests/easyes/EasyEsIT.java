package dev.kindred.clienttests.easyes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.kindred.clienttests.harness.KindredProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.dromara.easyes.core.biz.EsPageInfo;
import org.dromara.easyes.core.conditions.select.LambdaEsQueryWrapper;
import org.dromara.easyes.spring.annotation.EsMapperScan;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** A Spring Boot application with Easy-ES mappers. */
class EasyEsIT {
    @AutoClose
    private static KindredProcess kindred;

    @AutoClose
    private static ConfigurableApplicationContext application;

    private static ProductMapper products;
    private static OfferMapper offers;

    @SpringBootApplication
    @EsMapperScan("dev.kindred.clienttests.easyes")
    static class Shop {}

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        kindred = KindredProcess.start(folder, "--dialect=elasticsearch-7");
        application = SpringApplication.run(Shop.class, "--easy-es.address=" + kindred.address());
        products = application.getBean(ProductMapper.class);
        offers = application.getBean(OfferMapper.class);
        // Easy-ES can create an index only once in a process.
        assertThat(products.createIndex()).isTrue();
    }

    @BeforeEach
    void fillTheShop() {

        assertThat(products.insert("kettle", Product.of("kettle", "Steel kettle")))
                .isEqualTo(1);
        assertThat(products.insert("lamp", Product.of("lamp", "Desk lamp"))).isEqualTo(1);
        assertThat(offers.insertBatch(
                        "kettle", "kettle", List.of(Offer.of("o1", "ann", 15), Offer.of("o2", "bob", 25))))
                .isEqualTo(2);
        assertThat(offers.insert("lamp", "lamp", Offer.of("o3", "ann", 40))).isEqualTo(1);
        products.refresh();
    }

    @AfterEach
    void emptyTheShop() {
        products.delete(new LambdaEsQueryWrapper<Product>().matchAllQuery());
        products.refresh();
        assertThat(products.selectCount(new LambdaEsQueryWrapper<>())).isZero();
    }

    @AfterAll
    static void deleteTheShop() {
        assertThat(products.deleteIndex("shop")).isTrue();
        assertThat(products.existsIndex("shop")).isFalse();
    }

    @Test
    void describesTheIndex() {
        assertThat(products.getIndex().get("shop").mappings().properties().values())
                .filteredOn(property -> property.isJoin())
                .singleElement()
                .satisfies(
                        property -> assertThat(property.join().relations()).containsEntry("product", List.of("offer")));
    }

    @Test
    void joinsInBothDirections() {
        assertThat(products.selectList(hasCheapOffer()))
                .extracting(Product::getName)
                .containsExactly("Steel kettle");
        assertThat(products.selectCount(hasCheapOffer())).isEqualTo(1);
        assertThat(offers.selectList(new LambdaEsQueryWrapper<Offer>()
                        .hasParent("product", product -> product.match("name", "lamp"))))
                .extracting(Offer::getId)
                .containsExactly("o3");
        assertThat(offers.selectList(new LambdaEsQueryWrapper<Offer>().parentId("kettle", "offer")))
                .extracting(Offer::getId)
                .containsExactlyInAnyOrder("o1", "o2");
    }

    @Test
    void pagesAndGroups() {
        EsPageInfo<Offer> page = offers.pageQuery(
                new LambdaEsQueryWrapper<Offer>().gt(Offer::getPrice, 10).orderByAsc(Offer::getPrice), 2, 2);
        assertThat(page.getTotal()).isEqualTo(3);
        assertThat(page.getList()).extracting(Offer::getId).containsExactly("o3");

        assertThat(offers.search(new LambdaEsQueryWrapper<Offer>().groupBy(Offer::getSeller))
                        .aggregations()
                        .get("sellerTerms")
                        .sterms()
                        .buckets()
                        .array())
                .extracting(seller -> seller.key().stringValue(), seller -> seller.docCount())
                .containsExactly(tuple("ann", 2L), tuple("bob", 1L));
    }

    @Test
    void updatesAndDeletesChildren() {
        assertThat(offers.updateById("lamp", Offer.of("o3", "ann", 10))).isEqualTo(1);
        assertThat(offers.deleteById("kettle", "o1")).isEqualTo(1);
        offers.refresh();
        assertThat(offers.selectById("lamp", "o3").getPrice()).isEqualTo(10);
        assertThat(products.selectList(hasCheapOffer()))
                .extracting(Product::getId)
                .containsExactly("lamp");

        assertThat(products.delete(hasCheapOffer())).isEqualTo(1);
        products.refresh();
        assertThat(products.selectBatchIds(List.of("kettle", "lamp")))
                .extracting(Product::getId)
                .containsExactly("kettle");
    }

    private static LambdaEsQueryWrapper<Product> hasCheapOffer() {
        return new LambdaEsQueryWrapper<Product>().hasChild("offer", offer -> offer.lt("price", 20));
    }
}
