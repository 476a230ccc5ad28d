package dev.kindred.engine.aggregations;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Matches;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.AggregationSpecs;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.Query;

/**
 * The aggregations of one search on one shard. The query runs first, into {@link #collector}, which only notes the
 * matches; {@link #finish} then does the work. Memory is charged to the search's account. Not thread-safe.
 */
public final class ShardAggregations {
    private final Workspace workspace;
    private final Matches matches;
    /** The matches of other queries than the search's own, for global and scoped aggregations. */
    private final IdentityHashMap<Query, Matches> otherMatches = new IdentityHashMap<>();

    private final List<Root> roots = new ArrayList<>();

    private record Root(Aggregator aggregator, Matches matches) {}

    /**
     * Prepares aggregations that the coordinator has checked.
     *
     * @param everything the documents of a {@code global} aggregation
     * @param scopes the documents that each {@code _scope} of the query names
     * @param maxResultBytes the heap that the partial results may take
     */
    public ShardAggregations(
            List<Aggregation> aggregations,
            ShardScope scope,
            Query everything,
            Map<String, Query> scopes,
            long maxResultBytes) {
        this.workspace = new Workspace(scope, maxResultBytes);
        this.matches = new Matches(workspace);
        for (Aggregation request : aggregations) {
            Matches source = request.hasGlobal() || !request.getScope().isEmpty()
                    ? otherMatches.computeIfAbsent(
                            request.hasGlobal() ? everything : scopeOf(request, scopes),
                            query -> new Matches(workspace))
                    : matches;
            roots.add(new Root(
                    new Level(workspace, "", source, Aggregators::of).aggregatorOf(AggregationSpecs.of(request)),
                    source));
        }
    }

    /** Takes the matches of the query, before any post filter, a segment at a time and in order. */
    public Collector collector() {
        return matches;
    }

    /** One partial result for each aggregation, in order. */
    public List<PartialAggregation> finish() throws IOException {
        for (Map.Entry<Query, Matches> other : otherMatches.entrySet()) {
            other.getValue().collectAll(other.getKey());
        }
        List<PartialAggregation> partials = new ArrayList<>(roots.size());
        for (Root root : roots) {
            long held = workspace.scratchBytes();
            partials.add(
                    root.aggregator().aggregate(root.matches().asOneBucket()).of(0));
            workspace.release(workspace.scratchBytes() - held);
        }
        return partials;
    }

    private static Query scopeOf(Aggregation request, Map<String, Query> scopes) {
        Query query = scopes.get(request.getScope());
        if (query == null) {
            throw KindredException.illegalArgument(
                    "the aggregation " + Values.quote(request.getName()) + " has the scope "
                            + Values.quote(request.getScope()) + ", but no join of the query has that [_scope]");
        }
        return query;
    }
}
