package dev.kindred.rest.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.MissingBucketOrder;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;

/** Reads {@code composite}. */
final class CompositeJson {
    private static final Map<String, MissingBucketOrder> MISSING_ORDERS = Map.of(
            "default", MissingBucketOrder.MISSING_BUCKET_ORDER_LOWEST,
            "first", MissingBucketOrder.MISSING_BUCKET_ORDER_FIRST,
            "last", MissingBucketOrder.MISSING_BUCKET_ORDER_LAST);

    private CompositeJson() {}

    static CompositeAggregation.Builder read(JsonObject body) {
        CompositeAggregation.Builder composite = CompositeAggregation.newBuilder();
        body.required("sources")
                .asList()
                .forEach(source ->
                        composite.addSources(readSource(source.asObject().single("source"))));
        body.read("size", JsonValue::asInt, composite::setSize);
        body.optional("after")
                .ifPresent(after -> after.asObject()
                        .rest()
                        .forEach(key ->
                                composite.putAfter(key.name(), key.value().asScalar())));
        return composite;
    }

    private static CompositeSource.Builder readSource(Member named) {
        CompositeSource.Builder source = CompositeSource.newBuilder().setName(named.name());
        Member kind = named.value().asObject().single("kind of source");
        JsonObject body = kind.value().asObject();
        switch (kind.name()) {
            case "terms" -> source.setTerms(AggregatedFieldJson.read(body));
            case "histogram" -> source.setHistogram(HistogramJson.readNumeric(body));
            case "date_histogram" -> source.setDateHistogram(HistogramJson.readDate(body));
            default ->
                throw KindredException.unsupported("the [" + kind.name() + "] source of a composite aggregation");
        }
        body.read("order", OrderJson::isDescending, source::setDescending);
        body.read("missing_bucket", JsonValue::asBoolean, source::setMissingBucket);
        body.read("missing_order", order -> order.asChoice(MISSING_ORDERS), source::setMissingOrder);
        body.finish();
        return source;
    }
}
