package dev.kindred.aggregations;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A document, or a nested object, of the model.
 *
 * @param id of the document, for a nested object too
 * @param parent empty if there is none
 * @param parts the nested objects
 */
record Item(String id, String relation, String parent, List<String> tags, List<Long> numbers, List<Item> parts) {
    /** The relation of a nested object. */
    static final String PART = "parts";

    static Item random(Random random, String id, String relation, String parent) {
        List<String> tags = Stream.generate(() -> "t" + random.nextInt(1 + random.nextInt(12)))
                .limit(random.nextInt(4))
                .toList();
        List<Long> numbers = random.longs(random.nextInt(3), -10, 30).boxed().toList();
        List<Item> parts = Stream.generate(() -> random(random, id, PART, ""))
                .limit(relation.equals(PART) ? 0 : random.nextInt(3))
                .toList();
        return new Item(id, relation, parent, tags, numbers, parts);
    }

    Map<String, Object> source() {
        Map<String, Object> source = new HashMap<>(Map.of("tags", tags, "numbers", numbers));
        if (!relation.equals(PART)) {
            source.put("kin", parent.isEmpty() ? relation : Map.of("name", relation, "parent", parent));
            source.put(PART, parts.stream().map(Item::source).toList());
        }
        return source;
    }
}
