package dev.kindred.aggregations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.aggregations.ModelAggregations.Case;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random aggregations equal a brute-force model, however writes, deletes and merges have laid out the segments. */
class AggregationModelTest {
    private static final List<String> RELATIONS = List.of("farm", "field", "loan", "crop");
    private static final int FARMS = 25;

    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("aggregation-model");
    private final Map<String, Item> documents = new TreeMap<>();

    @AfterEach
    void deleteIndex() {
        rest.ok("DELETE", "/" + index);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void randomTreesEqualTheModel(int seed) {
        Random random = new Random(seed);
        rest.ok("PUT", "/" + index, """
            {"settings": {"number_of_shards": %d, "refresh_interval": -1}, "mappings": {"properties": {
              "kin": {"type": "join", "relations": {"farm": ["field", "loan"], "field": "crop"}},
              "tags": {"type": "keyword"}, "numbers": {"type": "long"},
              "parts": {"type": "nested", "properties": {"tags": {"type": "keyword"}, "numbers": {"type": "long"}}}}}}""".formatted(seed));
        ModelAggregations model = new ModelAggregations(random, documents.values());
        for (int round = 0; round < 8; round++) {
            writeSegment(random);
            if (random.nextInt(6) == 0) {
                rest.ok("POST", "/" + index + "/_forcemerge?max_num_segments=2");
                rest.ok("POST", "/" + index + "/_refresh");
            }
            for (int i = 0; i < 12; i++) {
                String relation = RELATIONS.get(random.nextInt(RELATIONS.size()));
                Case tree = model.next(relation, false, random.nextInt(1, 5));
                JsonSubset.assertHolds(
                        aggregate(relation, tree.request()),
                        Rest.JSON.valueToTree(tree.answer().apply(all(relation))),
                        toJson(tree.request()));
            }
        }
        pageThroughCombinations(model.next("field", false, 1));
    }

    private void pageThroughCombinations(Case inside) {
        Map<String, Object> composite = new HashMap<>(Map.of(
                "size",
                17,
                "sources",
                List.of(
                        Map.of("tag", Map.of("terms", Map.of("field", "tags", "order", "desc"))),
                        Map.of("number", Map.of("terms", Map.of("field", "numbers"))))));
        Map<String, Object> request = Map.of("composite", composite, "aggs", Map.of("a", inside.request()));
        ArrayNode buckets = Rest.JSON.createArrayNode();
        for (JsonNode page = aggregate("field", request); page.has("after_key"); page = aggregate("field", request)) {
            page.get("buckets").forEach(buckets::add);
            composite.put("after", page.get("after_key"));
        }
        assertThat(buckets.size()).isGreaterThan(17);
        JsonSubset.assertHolds(
                buckets, Rest.JSON.valueToTree(ModelAggregations.combinations(all("field"), inside)), toJson(request));
    }

    /** Ids repeat, so documents are rewritten and deleted, and children arrive before their parents or outlive them. */
    private void writeSegment(Random random) {
        StringBuilder bulk = new StringBuilder();
        for (int count = random.nextInt(5, 200); count > 0; count--) {
            String relation = RELATIONS.get(random.nextInt(RELATIONS.size()));
            String farm = "farm" + random.nextInt(FARMS);
            String id =
                    relation.equals("farm") ? farm : farm + relation + random.nextInt(relation.equals("crop") ? 12 : 3);
            String parent = switch (relation) {
                case "farm" -> "";
                case "crop" -> farm + "field" + random.nextInt(3);
                default -> farm;
            };
            Map<String, String> address = Map.of("_id", id, "routing", farm);
            if (random.nextInt(5) == 0 && documents.remove(id) != null) {
                bulk.append(toJson(Map.of("delete", address))).append('\n');
            } else {
                Item item = Item.random(random, id, relation, parent);
                documents.put(id, item);
                bulk.append(toJson(Map.of("index", address)))
                        .append('\n')
                        .append(toJson(item.source()))
                        .append('\n');
            }
        }
        rest.ok("POST", "/" + index + "/_bulk?refresh=true", bulk.toString());
    }

    private List<Item> all(String relation) {
        return ModelAggregations.having(
                documents.values(), item -> item.relation().equals(relation));
    }

    private JsonNode aggregate(String relation, Map<String, Object> aggregation) {
        Map<String, Object> search =
                Map.of("size", 0, "query", Map.of("term", Map.of("kin", relation)), "aggs", Map.of("a", aggregation));
        return rest.search(index, toJson(search)).at("/aggregations/a");
    }

    private static String toJson(Object value) {
        return Rest.JSON.valueToTree(value).toString();
    }
}
