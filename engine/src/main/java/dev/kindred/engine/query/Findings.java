package dev.kindred.engine.query;

import dev.kindred.proto.errors.KindredException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Query;

/** Gathers what one query holds besides its matches, while it is compiled. */
final class Findings {
    private final List<InnerHitsPlan> innerHits = new ArrayList<>();
    private final Map<String, Query> namedQueries = new LinkedHashMap<>();
    private final Map<String, Query> scopes = new LinkedHashMap<>();
    private final List<TopChildrenPlan> topChildren = new ArrayList<>();

    void addInnerHits(InnerHitsPlan plan) {
        if (innerHits.stream().anyMatch(other -> other.name().equals(plan.name()))) {
            throw KindredException.illegalArgument("[inner_hits] already contains an entry for key [" + plan.name()
                    + "]; give each a [name] of its own");
        }
        innerHits.add(plan);
    }

    /** Queries that share a name are alternatives: the name applies if any of them matches. */
    void addName(String name, Query query) {
        namedQueries.merge(name, query, Findings::either);
    }

    void addScope(String name, Query documents) {
        scopes.merge(name, documents, Findings::either);
    }

    void addTopChildren(TopChildrenPlan plan) {
        topChildren.add(plan);
    }

    /** Takes over what an inner query holds, except for its inner hits, which belong to other documents. */
    void adopt(CompiledQuery inner) {
        inner.namedQueries().forEach(this::addName);
        inner.scopes().forEach(this::addScope);
        topChildren.addAll(inner.topChildren());
    }

    CompiledQuery with(Query query) {
        return new CompiledQuery(query, innerHits, namedQueries, scopes, topChildren);
    }

    private static Query either(Query first, Query second) {
        List<Query> alternatives = new ArrayList<>();
        if (first instanceof DisjunctionMaxQuery earlier && earlier.getTieBreakerMultiplier() == 0) {
            alternatives.addAll(earlier.getDisjuncts());
        } else {
            alternatives.add(first);
        }
        alternatives.add(second);
        return new DisjunctionMaxQuery(alternatives, 0);
    }
}
