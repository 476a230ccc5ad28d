package dev.kindred.clienttests.springopensearch;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.elasticsearch.annotations.Query;
import org.springframework.data.elasticsearch.repository.ElasticsearchRepository;

interface ItemRepository extends ElasticsearchRepository<Item, String> {
    List<Item> findByName(String name);

    Page<Item> findByPriceGreaterThan(int price, Pageable page);

    Stream<Item> streamBySeller(String seller);

    long deleteBySeller(String seller);

    @Query("""
            {"has_child": {"type": "offer", "query": {"range": {"price": {"lt": ?0}}}}}""")
    List<Item> findOfferedBelow(int price);
}
