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
        List<TopChildrenPlan> topChildren) {
    /** This query, with the inner hits, names, scopes and rounds of another too, such as the post filter of its search. */
    public CompiledQuery withFindingsOf(CompiledQuery other) {
        Findings findings = new Findings();
        for (CompiledQuery source : List.of(this, other)) {
            source.innerHits.forEach(findings::addInnerHits);
            findings.adopt(source);
        }
        return findings.with(query);
    }
}
