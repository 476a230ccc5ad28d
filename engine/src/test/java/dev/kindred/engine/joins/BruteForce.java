package dev.kindred.engine.joins;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.Member;
import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopScoreDocCollectorManager;

/** Answers questions by comparing ids. Only plain queries are put to Lucene. */
final class BruteForce {
    private final IndexSearcher searcher;
    private final SortedMap<Integer, Member> members;
    private final Map<String, Integer> docsByKey = new HashMap<>();

    BruteForce(FamilyIndex.View view) throws IOException {
        this.searcher = view.searcher();
        this.members = view.byDoc();
        members.forEach((doc, member) -> docsByKey.put(member.key(), doc));
    }

    /** The score of every match, by document, as a collector that wants them all sees it. */
    static SortedMap<Integer, Float> search(IndexSearcher searcher, Query query) throws IOException {
        SortedMap<Integer, Float> scores = new TreeMap<>();
        int all = Math.max(1, searcher.getIndexReader().maxDoc());
        for (ScoreDoc hit : searcher.search(query, new TopScoreDocCollectorManager(all, Integer.MAX_VALUE)).scoreDocs) {
            scores.put(hit.doc, hit.score);
        }
        return scores;
    }

    SortedMap<Integer, Member> members() {
        return members;
    }

    /** The parent of a document if it is a child of a relation, or else -1. */
    int parentOf(int doc, Predicate<String> isChildRelation) {
        Member member = members.get(doc);
        boolean isChild = member != null && isChildRelation.test(member.relation());
        return isChild ? docsByKey.getOrDefault(requireNonNull(member).parentKey(), -1) : -1;
    }

    int parentOf(int doc, String parentRelation) {
        return parentOf(doc, child -> Member.LINKS.contains(new Link(parentRelation, child)));
    }

    SortedMap<Integer, Float> answer(Question question) throws IOException {
        return switch (question) {
            case Question.Plain plain -> search(searcher, plain.query());
            case Question.HasChild join -> fold(join, answer(join.children()));
            case Question.HasParent join -> hasParent(join);
            case Question.Boosted boosted -> {
                SortedMap<Integer, Float> scores = answer(boosted.question());
                scores.replaceAll((doc, score) -> score * boosted.boost());
                yield scores;
            }
            case Question.Bool bool -> bool(bool);
        };
    }

    SortedMap<Integer, Float> fold(Question.HasChild join, Map<Integer, Float> children) {
        Map<Integer, DoubleSummaryStatistics> byParent = new HashMap<>();
        children.forEach((doc, score) -> byParent.computeIfAbsent(
                        parentOf(doc, join.link().child()::equals), parent -> new DoubleSummaryStatistics())
                .accept(score));
        SortedMap<Integer, Float> scores = new TreeMap<>();
        members.forEach((doc, member) -> {
            DoubleSummaryStatistics family = byParent.getOrDefault(doc, new DoubleSummaryStatistics());
            long count = family.getCount();
            if (member.relation().equals(join.link().parent()) && count >= join.min() && count <= join.max()) {
                double score = switch (join.mode()) {
                    case None -> 1;
                    case Total -> family.getSum();
                    case Avg -> family.getAverage();
                    case Max -> count == 0 ? 0 : family.getMax();
                    case Min -> count == 0 ? 0 : family.getMin();
                };
                scores.put(doc, (float) score);
            }
        });
        return scores;
    }

    private SortedMap<Integer, Float> hasParent(Question.HasParent join) throws IOException {
        Map<Integer, Float> parents = answer(join.parents());
        SortedMap<Integer, Float> scores = new TreeMap<>();
        for (int doc : members.keySet()) {
            Float score = parents.get(parentOf(doc, join.relation()));
            if (score != null) {
                scores.put(doc, join.score() ? score : 1);
            }
        }
        return scores;
    }

    private SortedMap<Integer, Float> bool(Question.Bool bool) throws IOException {
        SortedMap<Integer, Float> scores = new TreeMap<>();
        List<Set<Integer>> required = new ArrayList<>();
        Set<Integer> excluded = new HashSet<>();
        for (Question.Clause clause : bool.clauses()) {
            SortedMap<Integer, Float> matches = answer(clause.question());
            switch (clause.occur()) {
                case MUST, SHOULD -> matches.forEach((doc, score) -> scores.merge(doc, score, Float::sum));
                case FILTER -> matches.keySet().forEach(doc -> scores.putIfAbsent(doc, 0f));
                case MUST_NOT -> excluded.addAll(matches.keySet());
            }
            if (clause.occur() == BooleanClause.Occur.MUST || clause.occur() == BooleanClause.Occur.FILTER) {
                required.add(matches.keySet());
            }
        }
        required.forEach(scores.keySet()::retainAll);
        scores.keySet().removeAll(excluded);
        return scores;
    }
}
