package dev.kindred.engine.query;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.links.Links;
import org.apache.lucene.search.IndexSearcher;
import org.jspecify.annotations.Nullable;

/**
 * What the queries of one search on one shard are compiled against.
 *
 * @param nowMillis the coordinator's clock, so that every shard and every phase agrees on {@code now}
 * @param joinFilter the filter of an alias with {@code filter_joins}, which the far side of every join must match
 */
public record QueryContext(
        Fields fields,
        IndexSearcher searcher,
        Links links,
        SearchAccount account,
        String indexName,
        long nowMillis,
        dev.kindred.proto.v1.@Nullable Query joinFilter,
        TopChildrenRound round) {}
