package dev.kindred.rest.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.ChildrenAggregation;
import dev.kindred.proto.v1.GlobalAggregation;
import dev.kindred.proto.v1.NestedAggregation;
import dev.kindred.proto.v1.ParentAggregation;
import dev.kindred.proto.v1.ReverseNestedAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import java.util.List;

/** Reads a tree of aggregations, handing each body to the reader of its kind. */
final class AggregationReader {
    private AggregationReader() {}

    /** Takes {@code aggs} or {@code aggregations} from an object. */
    static List<Requested> readAll(JsonObject owner) {
        return owner.optional("aggs", "aggregations")
                .map(all -> all.asObject().rest().stream()
                        .map(AggregationReader::read)
                        .toList())
                .orElse(List.of());
    }

    private static Requested read(Member named) {
        JsonObject definition = named.value().asObject();
        Aggregation.Builder aggregation = Aggregation.newBuilder().setName(named.name());
        List<Requested> children = readAll(definition);
        children.forEach(child -> aggregation.addAggregations(child.aggregation()));
        definition.read("scope", JsonValue::asString, aggregation::setScope);
        JsonValue meta = definition
                .optional("meta")
                .map(value -> value.asObject().value())
                .orElse(null);

        Member kind = definition.single("kind of aggregation");
        if (kind.name().equals("filter")) {
            return new Requested(
                    aggregation.setFilter(QueryJson.read(kind.value())).build(), meta, false, children);
        }
        JsonObject body = kind.value().asObject();
        body.refuse("script");
        readKind(kind.name(), body, aggregation);
        boolean keyed = isKeyed(aggregation.getKindCase(), body);
        body.finish();
        return new Requested(aggregation.build(), meta, keyed, children);
    }

    private static Aggregation.Builder readKind(String kind, JsonObject body, Aggregation.Builder into) {
        return switch (kind) {
            case "children" ->
                into.setChildren(ChildrenAggregation.newBuilder()
                        .setType(body.required("type").asString()));
            case "parent" ->
                into.setParent(ParentAggregation.newBuilder()
                        .setType(body.required("type").asString()));
            case "nested" ->
                into.setNested(NestedAggregation.newBuilder()
                        .setPath(body.required("path").asString()));
            case "reverse_nested" ->
                into.setReverseNested(ReverseNestedAggregation.newBuilder()
                        .setPath(body.optional("path").map(JsonValue::asString).orElse("")));
            case "missing" -> into.setMissing(AggregatedFieldJson.read(body));
            case "global" -> into.setGlobal(GlobalAggregation.getDefaultInstance());
            case "terms" -> into.setTerms(TermsJson.read(body));
            case "multi_terms" -> into.setMultiTerms(TermsJson.readMulti(body));
            case "histogram" ->
                into.setHistogram(HistogramJson.readNumeric(body).setOptions(HistogramJson.readOptions(body)));
            case "date_histogram" ->
                into.setDateHistogram(HistogramJson.readDate(body).setOptions(HistogramJson.readOptions(body)));
            case "range" -> into.setRange(RangeJson.read(body));
            case "date_range" -> into.setDateRange(RangeJson.read(body));
            case "filters" -> into.setFilters(FiltersJson.read(body));
            case "composite" -> into.setComposite(CompositeJson.read(body));
            case "min" -> into.setMin(AggregatedFieldJson.read(body));
            case "max" -> into.setMax(AggregatedFieldJson.read(body));
            case "sum" -> into.setSum(AggregatedFieldJson.read(body));
            case "avg" -> into.setAvg(AggregatedFieldJson.read(body));
            case "value_count" -> into.setValueCount(AggregatedFieldJson.read(body));
            case "stats" -> into.setStats(AggregatedFieldJson.read(body));
            case "extended_stats" -> into.setExtendedStats(MetricJson.readExtendedStats(body));
            case "weighted_avg" -> into.setWeightedAvg(MetricJson.readWeightedAvg(body));
            case "cardinality" -> into.setCardinality(MetricJson.readCardinality(body));
            case "percentiles" -> into.setPercentiles(MetricJson.readPercentiles(body, "percents"));
            case "percentile_ranks" -> into.setPercentileRanks(MetricJson.readPercentiles(body, "values"));
            case "top_hits" -> into.setTopHits(MetricJson.readTopHits(body));
            case "min_bucket" -> into.setMinBucket(PipelineJson.readInput(body));
            case "max_bucket" -> into.setMaxBucket(PipelineJson.readInput(body));
            case "sum_bucket" -> into.setSumBucket(PipelineJson.readInput(body));
            case "avg_bucket" -> into.setAvgBucket(PipelineJson.readInput(body));
            case "stats_bucket" -> into.setStatsBucket(PipelineJson.readInput(body));
            case "cumulative_sum" -> into.setCumulativeSum(PipelineJson.readInput(body));
            case "derivative" -> into.setDerivative(PipelineJson.readDerivative(body));
            case "bucket_sort" -> into.setBucketSort(PipelineJson.readBucketSort(body));
            default -> throw KindredException.unsupported("the [" + kind + "] aggregation");
        };
    }

    private static boolean isKeyed(Aggregation.KindCase kind, JsonObject body) {
        return switch (kind) {
            case HISTOGRAM, DATE_HISTOGRAM, RANGE, DATE_RANGE ->
                body.optional("keyed").map(JsonValue::asBoolean).orElse(false);
            case PERCENTILES, PERCENTILE_RANKS ->
                body.optional("keyed").map(JsonValue::asBoolean).orElse(true);
            case FILTERS -> body.required("filters").isObject();
            default -> false;
        };
    }
}
