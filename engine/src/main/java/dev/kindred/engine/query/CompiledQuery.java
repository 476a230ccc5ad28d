package dev.kindred.engine.query;

import java.util.List;
import java.util.Map;
import org.apache.lucene.search.Query;

/**
 * A Lucene query, and what was met on the way to it.
 *
 * @param innerHits those of the outermost joins; each holds the next level
 * @param namedQueries by {@code _name}, at any depth
 * @param scopes by {@code _scope}, at any depth: the documents that the inner query of a join matches
 * @param topChildren at any depth
 */
public record CompiledQuery(
        Query query,
        List<InnerHitsPlan> innerHits,
        Map<String, Query> namedQueries,
        Map<String, Query> scopes,
        List<TopChildrenPlan> topChildren) {}
