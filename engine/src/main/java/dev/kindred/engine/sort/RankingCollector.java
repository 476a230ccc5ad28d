package dev.kindred.engine.sort;

import dev.kindred.proto.internal.Ranking;
import org.apache.lucene.search.Collector;

/** A collector whose matches end as a ranking. */
public interface RankingCollector extends Collector {
    /** The best documents, not yet fetched, and how many matched. */
    Ranking.Builder ranking();
}
