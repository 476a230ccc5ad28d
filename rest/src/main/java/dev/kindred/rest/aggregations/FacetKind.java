package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;

/** One kind of facet: the aggregations that answer it, and the shape of its answer. */
sealed interface FacetKind permits TermsFacet, RangeFacet, HistogramFacet, StatisticalFacet {
    List<Aggregation> aggregations();

    /** Writes the fields of the answer, given the results of {@link #aggregations}. */
    void write(JsonGenerator json, List<AggregationResult> results) throws IOException;

    static FacetKind read(String name, Member kind) {
        JsonObject body = kind.value().asObject();
        body.refuse("script");
        FacetKind facet = switch (kind.name()) {
            case "terms" -> TermsFacet.read(name, body);
            case "range" -> RangeFacet.read(name, body);
            case "histogram" -> HistogramFacet.read(name, body);
            case "statistical" -> StatisticalFacet.read(name, body);
            default -> throw KindredException.unsupported("the [" + kind.name() + "] facet");
        };
        body.finish();
        return facet;
    }

    static AggregatedField field(JsonValue name) {
        return AggregatedField.newBuilder().setField(name.asString()).build();
    }

    /** Writes what an entry of a range or a histogram says of its values. */
    static void writeTotals(JsonGenerator json, StatsResult stats) throws IOException {
        if (stats.getCount() > 0) {
            json.writeNumberField("min", stats.getMin().getValue());
            json.writeNumberField("max", stats.getMax().getValue());
        }
        json.writeNumberField("total_count", stats.getCount());
        json.writeNumberField("total", stats.getSum().getValue());
        json.writeNumberField("mean", stats.getAvg().getValue());
    }
}
