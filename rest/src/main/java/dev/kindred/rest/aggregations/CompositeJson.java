package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.MissingBucketOrder;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The {@code composite} aggregation. */
final class CompositeJson {
    private static final Map<String, MissingBucketOrder> MISSING_ORDERS = Map.of(
            "default", MissingBucketOrder.MISSING_BUCKET_ORDER_LOWEST,
            "first", MissingBucketOrder.MISSING_BUCKET_ORDER_FIRST,
            "last", MissingBucketOrder.MISSING_BUCKET_ORDER_LAST);

    static final List<KindJson> KINDS = List.of(
            KindJson.of("composite", CompositeJson::read, Aggregation.Builder::setComposite, CompositeJson::write));

    private CompositeJson() {}

    private static CompositeAggregation.Builder read(JsonObject body) {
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

    private static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        JsonGenerator json = out.json();
        List<CompositeSource> sources = request.aggregation().getComposite().getSourcesList();
        BucketList list = result.getBuckets();
        if (list.getAfterKeyCount() > 0) {
            json.writeObjectFieldStart("after_key");
            for (CompositeSource source : sources) {
                json.writeFieldName(source.getName());
                JsonOutput.writeScalar(json, list.getAfterKeyOrThrow(source.getName()));
            }
            json.writeEndObject();
        }
        out.writeBuckets(request, list, bucket -> {
            json.writeObjectFieldStart("key");
            for (int i = 0; i < bucket.getKeysCount(); i++) {
                json.writeFieldName(sources.get(i).getName());
                out.writeKeyPart(bucket.getKeys(i));
            }
            json.writeEndObject();
        });
    }
}
