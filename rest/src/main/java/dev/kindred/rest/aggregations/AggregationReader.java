package dev.kindred.rest.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a tree of aggregations, handing each body to the reader of its kind. */
final class AggregationReader {
    private static final Map<String, KindJson> KINDS = Stream.of(
                    SingleBucketJson.KINDS,
                    TermsJson.KINDS,
                    HistogramJson.KINDS,
                    RangeJson.KINDS,
                    FiltersJson.KINDS,
                    GeoAggregationJson.KINDS,
                    CompositeJson.KINDS,
                    MetricJson.KINDS,
                    PipelineJson.KINDS)
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableMap(KindJson::name, kind -> kind));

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

        Member body = definition.single("kind of aggregation");
        KindJson kind = KINDS.get(body.name());
        if (kind == null) {
            throw KindredException.unsupported("the [" + body.name() + "] aggregation");
        }
        boolean keyed = kind.reader().read(body.value(), aggregation);
        return new Requested(aggregation.build(), kind, meta, keyed, children);
    }
}
