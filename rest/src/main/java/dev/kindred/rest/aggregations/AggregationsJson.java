package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.rest.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The aggregations and facets of one search body. Keep it until the answer is written: {@code meta}, {@code keyed} and
 * the shape of facets concern only JSON, so they are in neither the typed request nor its results.
 */
public final class AggregationsJson {
    private final List<Requested> aggregations;
    private final List<Facet> facets;

    private AggregationsJson(List<Requested> aggregations, List<Facet> facets) {
        this.aggregations = aggregations;
        this.facets = facets;
    }

    /** Takes the keys {@code aggs}, {@code aggregations} and {@code facets} from a search body. */
    public static AggregationsJson read(JsonObject body) {
        List<Facet> facets = new ArrayList<>();
        body.optional("facets").ifPresent(all -> all.asObject().rest().forEach(facet -> facets.add(Facet.read(facet))));
        return new AggregationsJson(AggregationReader.readAll(body), facets);
    }

    /** What to ask the search for. Each facet is one more aggregation. */
    public List<Aggregation> aggregations() {
        return Stream.concat(
                        aggregations.stream().map(Requested::aggregation),
                        facets.stream().map(Facet::aggregation))
                .toList();
    }

    /** Writes the fields {@code aggregations} and {@code facets}, each only if it was asked for and answered. */
    public void write(JsonGenerator json, List<AggregationResult> results, boolean typedKeys, boolean totalAsInt)
            throws IOException {
        if (results.isEmpty()) {
            return;
        }
        if (!aggregations.isEmpty()) {
            json.writeObjectFieldStart("aggregations");
            new ResultWriter(json, typedKeys, totalAsInt).writeAll(aggregations, results);
            json.writeEndObject();
        }
        if (!facets.isEmpty()) {
            json.writeObjectFieldStart("facets");
            for (int i = 0; i < facets.size(); i++) {
                facets.get(i).write(json, results.get(aggregations.size() + i));
            }
            json.writeEndObject();
        }
    }
}
