package dev.kindred.engine.query.scoring;

import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * A function of a {@code function_score}.
 *
 * @param filter the documents that it applies to; null for all
 */
public record WeightedFunction(@Nullable Query filter, float weight, DocumentFunction function) {}
