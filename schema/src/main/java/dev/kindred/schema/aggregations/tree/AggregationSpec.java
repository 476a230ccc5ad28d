package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.values.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One aggregation of a request. Each kind is a subclass, which owns all that does not need Lucene: its defaults, its
 * checks, where in a tree it may stand, how the results of shards merge, and the numbers that a path may read from it.
 * The five direct subclasses are the roles that a kind can have.
 *
 * <p>Shards make these too, so a constructor checks nothing. Options are checked when the coordinator asks for a
 * reducer or a pipeline, before any shard is searched.
 */
public abstract sealed class AggregationSpec
        permits SingleBucketSpec, MultiBucketSpec, MetricSpec, SiblingPipelineSpec, ParentPipelineSpec {
    private final Aggregation request;
    private final List<AggregationSpec> children;

    AggregationSpec(Aggregation request, List<AggregationSpec> children) {
        this.request = request;
        this.children = children;
    }

    public final Aggregation request() {
        return request;
    }

    public final String name() {
        return request.getName();
    }

    /** The sub-aggregations, which run in each of its buckets. */
    public final List<AggregationSpec> children() {
        return children;
    }

    public final boolean hasBuckets() {
        return this instanceof SingleBucketSpec || this instanceof MultiBucketSpec;
    }

    public final boolean isPipeline() {
        return this instanceof SiblingPipelineSpec || this instanceof ParentPipelineSpec;
    }

    /**
     * The feature level from which every node knows this kind. A kind that the first release lacks must override it: an
     * older data node does not refuse a kind that it does not know, but answers as if it had found nothing.
     */
    public int featureLevel() {
        return 1;
    }

    /** Whether its result depends on the documents that it is given, so that a scope may choose them. */
    public boolean readsMatches() {
        return !isPipeline();
    }

    /**
     * Refuses a place in the tree where this kind cannot run.
     *
     * @param enclosing the aggregations around it, innermost first
     */
    public void checkPlace(List<AggregationSpec> enclosing) {}

    /**
     * The number of its result that a path names, as {@code max} does in {@code score.max}; null if it has no such number.
     *
     * @param valueName empty if the path ends with the aggregation's own name
     */
    public @Nullable NamedValue namedValue(String valueName) {
        return null;
    }

    /** Refuses the request unless a rule holds, with a message that starts "the aggregation [name]". */
    public final void requireThatIt(boolean rule, String problem) {
        if (!rule) {
            throw KindredException.illegalArgument("the aggregation " + Values.quote(name()) + " " + problem);
        }
    }

    /** Refuses an option unless a rule holds. {@link Reducers} adds the aggregation's name to the message. */
    protected static void require(boolean rule, String problem) {
        if (!rule) {
            throw KindredException.illegalArgument(problem);
        }
    }
}
