package dev.kindred.engine.aggregations;

import org.jspecify.annotations.Nullable;

/**
 * Where in the tree an aggregator stands, which says what its documents are.
 *
 * @param nestedPath the nested field whose objects they are; empty for whole documents
 * @param scored the matches that they take their scores from; null past a join, where every document scores 1
 */
record Level(
        Workspace workspace, String nestedPath, @Nullable Matches scored) {
    Level atPath(String path) {
        return new Level(workspace, path, scored);
    }

    Level pastJoin() {
        return new Level(workspace, "", null);
    }
}
