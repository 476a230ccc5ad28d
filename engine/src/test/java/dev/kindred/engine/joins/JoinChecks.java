package dev.kindred.engine.joins;

import static java.util.Objects.requireNonNull;
import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.haschild.ScoredDocsQuery;
import dev.kindred.engine.joins.haschild.TopChildrenQuery;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.JoinStrategy;
import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Member;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.join.ScoreMode;

/** Puts random questions to one view of an index, and compares every way of answering them with the model. */
final class JoinChecks {
    private static final double TOLERANCE = 1e-4;

    private final FamilyIndex.View view;
    private final IndexSearcher searcher;
    private final BruteForce model;
    private final RandomFamilies families;
    private final Random random;
    private final SearchAccount account;

    JoinChecks(FamilyIndex.View view, RandomFamilies families, Random random, SearchAccount account)
            throws IOException {
        this.view = view;
        this.searcher = view.searcher();
        this.model = new BruteForce(view);
        this.families = families;
        this.random = random;
        this.account = account;
    }

    void checkAll(int questions) throws IOException {
        assertThat(model.members()).hasSize(view.members().size());
        Link link = families.pick(Member.LINKS);
        checkWalker(link);
        checkParentId(link);
        checkRelatives(link);
        checkTopChildren(link);
        checkLoneHasChild(link);
        for (int count = 0; count < questions; count++) {
            check(families.question(families.pick(Member.RELATIONS), 1 + random.nextInt(3)));
        }
    }

    private void check(Question question) throws IOException {
        SortedMap<Integer, Float> expected = model.answer(question);
        if (question.suitsLucene()) {
            assertScores(BruteForce.search(searcher, new LuceneJoins(searcher).query(question)), expected, question);
        }
        for (JoinStrategy strategy : JoinStrategy.values()) {
            Query query = question.onLinks(new Joins(view.links(), account, strategy));
            assertScores(BruteForce.search(searcher, query), expected, strategy + " " + question);
        }
        Joins joins = anyJoins();
        Query query = question.onLinks(joins);
        assertThat(searcher.count(query)).as("count of %s", question).isEqualTo(expected.size());
        TopDocs best = searcher.search(query, new TopScoreDocCollectorManager(3, 3));
        assertThat(best.scoreDocs).hasSize(Math.min(3, expected.size()));
        for (int rank = 0; rank < best.scoreDocs.length; rank++) {
            assertClose(best.scoreDocs[rank].score, ranked(expected).get(rank).getValue(), question);
        }
        int[] docs = someDocs();
        Map<Integer, Float> narrowed = BruteForce.search(searcher, joins.narrowTo(query, docs));
        for (int doc : docs) {
            Explanation explanation = searcher.explain(query, doc);
            assertThat(List.of(explanation.isMatch(), narrowed.containsKey(doc)))
                    .as("document %d for %s", doc, question)
                    .containsOnly(expected.containsKey(doc));
            assertClose(explanation.getValue().floatValue(), expected.getOrDefault(doc, 0f), explanation);
        }
    }

    /** With no other clause to reorder a sum, scores equal Lucene's to the bit, and so do the top hits and their ties. */
    private void checkLoneHasChild(Link link) throws IOException {
        Question.HasChild question = families.hasChild(link, 1);
        if (!question.suitsLucene()) {
            return;
        }
        Query query = question.onLinks(anyJoins());
        SortedMap<Integer, Float> expected = BruteForce.search(searcher, new LuceneJoins(searcher).query(question));
        assertThat(BruteForce.search(searcher, query)).as("%s", question).isEqualTo(expected);
        int size = random.nextInt(6);
        int countUpTo = families.pick(List.of(0, 5, 50, Integer.MAX_VALUE));
        TopDocs top = Joins.topHits(searcher, query, size, countUpTo);
        if (top == null) {
            assertThat(size == 0 || question.mode() == ScoreMode.None)
                    .as("left to a collector: %s", question)
                    .isTrue();
            return;
        }
        assertThat(Arrays.stream(top.scoreDocs).map(hit -> Map.entry(hit.doc, hit.score)))
                .as("%s", question)
                .containsExactlyElementsOf(ranked(expected).stream().limit(size).toList());
        boolean exact = top.totalHits.relation() == TotalHits.Relation.EQUAL_TO;
        assertThat(top.totalHits.value()).isBetween(exact ? expected.size() : countUpTo + 1L, (long) expected.size());
    }

    private void checkTopChildren(Link link) throws IOException {
        Question children = families.question(link.child(), 0);
        ScoreMode mode = families.pick(List.of(ScoreMode.Max, ScoreMode.Total, ScoreMode.Avg));
        int take = families.pick(List.of(1, 5, 40, Integer.MAX_VALUE));
        SortedMap<Integer, Float> matches = model.answer(children);
        matches.keySet().removeIf(doc -> !isOf(link.child(), doc));
        Map<Integer, Float> best = new LinkedHashMap<>();
        ranked(matches).stream().limit(take).forEach(child -> best.put(child.getKey(), child.getValue()));
        float last = best.values().stream().min(Float::compare).orElse(0f);

        Joins joins = anyJoins();
        TopChildrenQuery query = joins.topChildren(link, children.onLinks(joins), mode, take);
        Question.HasChild folded = new Question.HasChild(link, children, mode, 1, Integer.MAX_VALUE);
        assertScores(BruteForce.search(searcher, query), model.fold(folded, best), query);
        assertThat(query.taken(searcher))
                .isEqualTo(new TopChildrenQuery.Taken(best.size(), matches.size() > take, last));
    }

    private void checkRelatives(Link link) throws IOException {
        Joins joins = anyJoins();
        int[] docs = someDocs();
        Question ofChildren = families.question(link.child(), random.nextInt(2));
        Question ofParents = families.question(link.parent(), random.nextInt(2));
        List<ScoredDocs> children = joins.matchingChildren(searcher, link, ofChildren.onLinks(joins), docs);
        List<ScoredDocs> parents = joins.matchingParents(searcher, link.parent(), ofParents.onLinks(joins), docs);
        for (int index = 0; index < docs.length; index++) {
            int doc = docs[index];
            SortedMap<Integer, Float> expectedChildren = model.answer(ofChildren);
            expectedChildren.keySet().removeIf(child -> model.parentOf(child, link.child()::equals) != doc);
            assertScores(
                    BruteForce.search(searcher, new ScoredDocsQuery(children.get(index))),
                    expectedChildren,
                    ofChildren);
            SortedMap<Integer, Float> expectedParent = model.answer(ofParents);
            expectedParent.keySet().retainAll(Set.of(model.parentOf(doc, link.parent())));
            assertScores(
                    BruteForce.search(searcher, new ScoredDocsQuery(parents.get(index))), expectedParent, ofParents);
        }
    }

    private void checkWalker(Link link) throws IOException {
        LinkWalker walker = view.links().walker(link);
        Map<Integer, List<Integer>> children = model.members().keySet().stream()
                .collect(Collectors.groupingBy(doc -> model.parentOf(doc, link.child()::equals)));
        List<Integer> docs = new ArrayList<>(model.members().keySet());
        Collections.shuffle(docs, random);
        for (int doc : docs) {
            assertThat(walker.parentOf(doc)).isEqualTo(model.parentOf(doc, link.child()::equals));
            assertThat(listOf(walker.childrenOf(doc))).isEqualTo(children.getOrDefault(doc, List.of()));
        }
    }

    private void checkParentId(Link link) throws IOException {
        String id = families.member().id();
        List<Integer> expected = new ArrayList<>();
        model.members().forEach((doc, member) -> {
            if (member.relation().equals(link.child()) && id.equals(member.parentId())) {
                expected.add(doc);
            }
        });
        assertThat(BruteForce.search(searcher, anyJoins().parentId(link, id)).keySet())
                .containsExactlyElementsOf(expected);
        assertThat(listOf(view.links().childrenOf(link, id))).isEqualTo(expected);
    }

    private Joins anyJoins() {
        return new Joins(view.links(), account, families.pick(List.of(JoinStrategy.values())));
    }

    private int[] someDocs() {
        List<Integer> docs = List.copyOf(model.members().keySet());
        return IntStream.generate(() -> families.pick(docs))
                .limit(docs.isEmpty() ? 0 : 4)
                .toArray();
    }

    private boolean isOf(String relation, int doc) {
        Member member = model.members().get(doc);
        return member != null && member.relation().equals(relation);
    }

    private static List<Map.Entry<Integer, Float>> ranked(SortedMap<Integer, Float> scores) {
        return scores.entrySet().stream()
                .sorted(Map.Entry.<Integer, Float>comparingByValue().reversed())
                .toList();
    }

    private static List<Integer> listOf(DocIdSetIterator docs) throws IOException {
        List<Integer> list = new ArrayList<>();
        while (docs.nextDoc() != NO_MORE_DOCS) {
            list.add(docs.docID());
        }
        return list;
    }

    private static void assertScores(Map<Integer, Float> actual, Map<Integer, Float> expected, Object question) {
        assertThat(actual.keySet()).as("%s", question).isEqualTo(expected.keySet());
        expected.forEach((doc, score) -> assertClose(requireNonNull(actual.get(doc)), score, question));
    }

    private static void assertClose(float actual, float expected, Object question) {
        if (!(Math.abs(actual - expected) <= TOLERANCE * expected)) {
            throw new AssertionError("expected a score of " + expected + " but got " + actual + " for " + question);
        }
    }
}
