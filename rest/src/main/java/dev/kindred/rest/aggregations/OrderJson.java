package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the order of buckets. */
final class OrderJson {
    private static final Map<String, Boolean> DESCENDING = Map.of("asc", false, "desc", true);
    private static final Set<String> OLD_NAMES_OF_KEY = Set.of("_term", "_time");

    private OrderJson() {}

    /** Reads {@code {"path": "desc"}}, or an array of such. */
    static List<BucketOrder> read(JsonValue order) {
        List<BucketOrder> orders = new ArrayList<>();
        for (JsonValue item : order.asList()) {
            List<Member> paths = item.asObject().rest();
            if (paths.isEmpty()) {
                throw item.invalid("must name something to order by");
            }
            paths.forEach(path -> orders.add(of(path.name(), isDescending(path.value()))));
        }
        return orders;
    }

    static boolean isDescending(JsonValue direction) {
        return direction.asChoice(DESCENDING);
    }

    static BucketOrder of(String path, boolean descending) {
        return BucketOrder.newBuilder()
                .setPath(OLD_NAMES_OF_KEY.contains(path) ? "_key" : path)
                .setDescending(descending)
                .build();
    }
}
