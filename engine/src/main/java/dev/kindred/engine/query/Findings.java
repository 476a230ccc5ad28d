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
    private final Map<String, InnerHitsPlan> innerHits = new LinkedHashMap<>();
    private final Map<String, List<Query>> namedQueries = new LinkedHashMap<>();
    private final Map<String, List<Query>> scopes = new LinkedHashMap<>();
    private final List<TopChildrenPlan> topChildren = new ArrayList<>();

    void addInnerHits(InnerHitsPlan plan) {
        if (innerHits.putIfAbsent(plan.name(), plan) != null) {
            throw KindredException.illegalArgument("[inner_hits] already contains an entry for key [" + plan.name()
                    + "]; give each a [name] of its own");
        }
    }

    /** Queries that share a name are alternatives: the name applies if any of them matches. */
    void addName(String name, Query query) {
        namedQueries.computeIfAbsent(name, first -> new ArrayList<>()).add(query);
    }

    void addScope(String name, Query documents) {
        scopes.computeIfAbsent(name, first -> new ArrayList<>()).add(documents);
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
        return new CompiledQuery(
                query, List.copyOf(innerHits.values()), anyOfEach(namedQueries), anyOfEach(scopes), topChildren);
    }

    private static Map<String, Query> anyOfEach(Map<String, List<Query>> alternatives) {
        Map<String, Query> combined = new LinkedHashMap<>();
        alternatives.forEach((name, queries) ->
                combined.put(name, queries.size() == 1 ? queries.getFirst() : new DisjunctionMaxQuery(queries, 0)));
        return combined;
    }
}
