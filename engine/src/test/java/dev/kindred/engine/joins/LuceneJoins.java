package dev.kindred.engine.joins;

import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.Member;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.OrdinalMap;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.join.JoinUtil;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.packed.PackedInts;

/** Answers questions with Lucene's join on global ordinals, put together as OpenSearch does it. */
record LuceneJoins(IndexSearcher searcher) {
    Query query(Question question) throws IOException {
        return switch (question) {
            case Question.Plain plain -> plain.query();
            case Question.HasChild join ->
                join(
                        join.link().parent(),
                        within(join.link().child(), join.children()),
                        relations(List.of(join.link().parent())),
                        join.mode(),
                        join.min(),
                        join.max());
            case Question.HasParent join ->
                join(
                        join.relation(),
                        within(join.relation(), join.parents()),
                        relations(Member.linksBelow(join.relation()).stream()
                                .map(Link::child)
                                .toList()),
                        join.score() ? ScoreMode.Max : ScoreMode.None,
                        1,
                        Integer.MAX_VALUE);
            case Question.Boosted boosted -> new BoostQuery(query(boosted.question()), boosted.boost());
            case Question.Bool bool -> {
                BooleanQuery.Builder builder = new BooleanQuery.Builder();
                for (Question.Clause clause : bool.clauses()) {
                    builder.add(query(clause.question()), clause.occur());
                }
                yield builder.build();
            }
        };
    }

    private Query join(String parent, Query from, Query to, ScoreMode mode, int min, int max) throws IOException {
        String field = FamilyIndex.ordinalField(parent);
        SortedDocValues[] values =
                new SortedDocValues[searcher.getLeafContexts().size()];
        for (LeafReaderContext leaf : searcher.getLeafContexts()) {
            values[leaf.ord] = DocValues.getSorted(leaf.reader(), field);
        }
        OrdinalMap ordinals = values.length > 1 ? OrdinalMap.build(null, values, PackedInts.DEFAULT) : null;
        return JoinUtil.createJoinQuery(field, from, to, searcher, mode, ordinals, min, max);
    }

    private Query within(String relation, Question question) throws IOException {
        return new BooleanQuery.Builder()
                .add(query(question), BooleanClause.Occur.MUST)
                .add(relations(List.of(relation)), BooleanClause.Occur.FILTER)
                .build();
    }

    private static Query relations(List<String> names) {
        return new TermInSetQuery("relation", names.stream().map(BytesRef::new).toList());
    }
}
