package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.MultiTermsAggregation;
import dev.kindred.proto.v1.TermList;
import dev.kindred.proto.v1.TermPartition;
import dev.kindred.proto.v1.TermPattern;
import dev.kindred.proto.v1.TermsAggregation;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;

/** Reads {@code terms} and {@code multi_terms}. */
final class TermsJson {
    private static final Map<String, Boolean> COLLECT_MODES = Map.of("depth_first", true, "breadth_first", true);
    private static final Map<String, Boolean> EXECUTION_HINTS = Map.of("map", true, "global_ordinals", true);

    private TermsJson() {}

    static TermsAggregation.Builder read(JsonObject body) {
        TermsAggregation.Builder terms = TermsAggregation.newBuilder()
                .setValues(AggregatedFieldJson.read(body))
                .setCut(readCut(body));
        body.optional("include").ifPresent(include -> {
            if (include.isObject()) {
                terms.setPartition(readPartition(include.asObject()));
            } else {
                terms.setInclude(readPattern(include));
            }
        });
        body.read("exclude", TermsJson::readPattern, terms::setExclude);
        return terms;
    }

    static MultiTermsAggregation.Builder readMulti(JsonObject body) {
        MultiTermsAggregation.Builder terms = MultiTermsAggregation.newBuilder().setCut(readCut(body));
        body.required("terms").asArray().forEach(term -> terms.addTerms(AggregatedFieldJson.readWhole(term)));
        return terms;
    }

    static TermPattern readPattern(JsonValue pattern) {
        if (!pattern.isArray()) {
            return TermPattern.newBuilder().setRegexp(pattern.asString()).build();
        }
        TermList.Builder exact = TermList.newBuilder();
        pattern.asArray().forEach(term -> exact.addValues(term.asScalar()));
        return TermPattern.newBuilder().setExact(exact).build();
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
}
