package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.MultiTermsAggregation;
import dev.kindred.proto.v1.RareTermsAggregation;
import dev.kindred.proto.v1.TermList;
import dev.kindred.proto.v1.TermPartition;
import dev.kindred.proto.v1.TermPattern;
import dev.kindred.proto.v1.TermsAggregation;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The aggregations that make a bucket of each term. */
final class TermsJson {
    private static final double MIN_PRECISION = 0.00001;
    private static final Map<String, Boolean> COLLECT_MODES = Map.of("depth_first", true, "breadth_first", true);
    private static final Map<String, Boolean> EXECUTION_HINTS = Map.of("map", true, "global_ordinals", true);

    static final List<KindJson> KINDS = List.of(
            KindJson.of("terms", TermsJson::read, Aggregation.Builder::setTerms, TermsJson::write)
                    .typedAs(result -> typePrefix(result) + "terms"),
            KindJson.of("multi_terms", TermsJson::readMulti, Aggregation.Builder::setMultiTerms, TermsJson::writeMulti),
            KindJson.of("rare_terms", TermsJson::readRare, Aggregation.Builder::setRareTerms, TermsJson::writeRare)
                    .typedAs(result -> typePrefix(result) + "rareterms"));

    private TermsJson() {}

    private static TermsAggregation.Builder read(JsonObject body) {
        TermsAggregation.Builder terms = TermsAggregation.newBuilder()
                .setValues(AggregatedFieldJson.read(body))
                .setCut(readCut(body));
        readIncludeExclude(body, terms::setInclude, terms::setExclude, terms::setPartition);
        return terms;
    }

    private static MultiTermsAggregation.Builder readMulti(JsonObject body) {
        MultiTermsAggregation.Builder terms = MultiTermsAggregation.newBuilder().setCut(readCut(body));
        body.required("terms").asArray().forEach(term -> terms.addTerms(AggregatedFieldJson.readWhole(term)));
        return terms;
    }

    private static RareTermsAggregation.Builder readRare(JsonObject body) {
        RareTermsAggregation.Builder rare = RareTermsAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("max_doc_count", JsonValue::asLong, rare::setMaxDocCount);
        readIncludeExclude(body, rare::setInclude, rare::setExclude, rare::setPartition);
        // It bounds the error of OpenSearch's answer. Kindred's is exact, which meets any bound.
        body.optional("precision").ifPresent(precision -> {
            if (precision.asDouble() < MIN_PRECISION) {
                throw precision.invalid("must be at least 0.00001");
            }
        });
        return rare;
    }

    static TermPattern readPattern(JsonValue pattern) {
        if (!pattern.isArray()) {
            return TermPattern.newBuilder().setRegexp(pattern.asString()).build();
        }
        TermList.Builder exact = TermList.newBuilder();
        pattern.asArray().forEach(term -> exact.addValues(term.asScalar()));
        return TermPattern.newBuilder().setExact(exact).build();
    }

    private static void readIncludeExclude(
            JsonObject body,
            Consumer<TermPattern> include,
            Consumer<TermPattern> exclude,
            Consumer<TermPartition.Builder> partition) {
        body.optional("include").ifPresent(value -> {
            if (value.isObject()) {
                partition.accept(readPartition(value.asObject()));
            } else {
                include.accept(readPattern(value));
            }
        });
        body.read("exclude", TermsJson::readPattern, exclude);
    }

    private static TermsCut.Builder readCut(JsonObject body) {
        TermsCut.Builder cut = TermsCut.newBuilder();
        body.read("size", JsonValue::asInt, cut::setSize);
        body.read("shard_size", JsonValue::asInt, cut::setShardSize);
        body.read("min_doc_count", JsonValue::asLong, cut::setMinDocCount);
        body.read("shard_min_doc_count", JsonValue::asLong, cut::setShardMinDocCount);
        body.read("order", OrderJson::read, cut::addAllOrder);
        body.read("show_term_doc_count_error", JsonValue::asBoolean, cut::setShowTermDocCountError);
        // These pick among OpenSearch's ways to the same answer, and Kindred has one way.
        body.optional("collect_mode").ifPresent(mode -> mode.asChoice(COLLECT_MODES));
        body.optional("execution_hint").ifPresent(hint -> hint.asChoice(EXECUTION_HINTS));
        return cut;
    }

    private static TermPartition.Builder readPartition(JsonObject body) {
        TermPartition.Builder partition = TermPartition.newBuilder()
                .setPartition(body.required("partition").asInt())
                .setPartitionCount(body.required("num_partitions").asInt());
        body.finish();
        return partition;
    }

    private static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        writeErrors(out.json(), result.getBuckets());
        out.writeBuckets(request, result.getBuckets(), out::writeKey);
    }

    private static void writeMulti(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        JsonGenerator json = out.json();
        writeErrors(json, result.getBuckets());
        out.writeBuckets(request, result.getBuckets(), bucket -> {
            json.writeArrayFieldStart("key");
            for (BucketKey part : bucket.getKeysList()) {
                out.writeKeyPart(part);
            }
            json.writeEndArray();
            json.writeStringField("key_as_string", bucket.getKey().getText());
        });
    }

    private static void writeRare(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeBuckets(request, result.getBuckets(), out::writeKey);
    }

    private static void writeErrors(JsonGenerator json, BucketList list) throws IOException {
        json.writeNumberField("doc_count_error_upper_bound", list.getDocCountErrorUpperBound());
        json.writeNumberField("sum_other_doc_count", list.getSumOtherDocCount());
    }

    /** The letter by which a typed key tells the type of the terms. */
    private static String typePrefix(AggregationResult result) {
        return switch (result.getBuckets().getTermKind()) {
            case TERM_KIND_LONG -> "l";
            case TERM_KIND_UNSIGNED_LONG -> "ul";
            case TERM_KIND_DOUBLE -> "d";
            case TERM_KIND_STRING, UNRECOGNIZED -> "s";
        };
    }
}
