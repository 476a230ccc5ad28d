package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.ChildrenAggregation;
import dev.kindred.proto.v1.GlobalAggregation;
import dev.kindred.proto.v1.NestedAggregation;
import dev.kindred.proto.v1.ParentAggregation;
import dev.kindred.proto.v1.ReverseNestedAggregation;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import java.io.IOException;
import java.util.List;

/** The aggregations that have one bucket. */
final class SingleBucketJson {
    static final List<KindJson> KINDS = List.of(
            KindJson.of(
                    "children",
                    body -> ChildrenAggregation.newBuilder()
                            .setType(body.required("type").asString()),
                    Aggregation.Builder::setChildren,
                    SingleBucketJson::write),
            KindJson.of(
                    "parent",
                    body -> ParentAggregation.newBuilder()
                            .setType(body.required("type").asString()),
                    Aggregation.Builder::setParent,
                    SingleBucketJson::write),
            KindJson.of(
                    "nested",
                    body -> NestedAggregation.newBuilder()
                            .setPath(body.required("path").asString()),
                    Aggregation.Builder::setNested,
                    SingleBucketJson::write),
            KindJson.of(
                    "reverse_nested",
                    body -> ReverseNestedAggregation.newBuilder()
                            .setPath(body.optional("path")
                                    .map(JsonValue::asString)
                                    .orElse("")),
                    Aggregation.Builder::setReverseNested,
                    SingleBucketJson::write),
            KindJson.of("missing", AggregatedFieldJson::read, Aggregation.Builder::setMissing, SingleBucketJson::write),
            KindJson.of(
                    "global",
                    body -> GlobalAggregation.newBuilder(),
                    Aggregation.Builder::setGlobal,
                    SingleBucketJson::write),
            new KindJson("filter", SingleBucketJson::readFilter, SingleBucketJson::write, result -> "filter"));

    private SingleBucketJson() {}

    private static boolean readFilter(JsonValue query, Aggregation.Builder into) {
        into.setFilter(QueryJson.read(query));
        return false;
    }

    private static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeContents(request, result.getBucket());
    }
}
