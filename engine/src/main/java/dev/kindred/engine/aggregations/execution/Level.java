package dev.kindred.engine.aggregations.execution;

import dev.kindred.schema.aggregations.tree.AggregationSpec;
import org.jspecify.annotations.Nullable;

/**
 * An aggregator's place in the tree of aggregations, which decides what its documents are.
 *
 * @param nestedPath the nested field whose objects they are; empty for whole documents
 * @param scored the matches that they take their scores from; null past a join, where every document scores 1
 */
public record Level(
        Workspace workspace, String nestedPath, @Nullable Matches scored, Aggregator.Factory factory) {
    public Aggregator aggregatorOf(AggregationSpec spec) {
        return factory.create(spec, this);
    }

    public Level atPath(String path) {
        return new Level(workspace, path, scored, factory);
    }

    public Level pastJoin() {
        return new Level(workspace, "", null, factory);
    }
}
