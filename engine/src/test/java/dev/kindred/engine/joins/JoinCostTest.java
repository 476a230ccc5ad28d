package dev.kindred.engine.joins;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Member;
import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What joins cost, counted in documents read and bytes reserved. One question has as many answers as all others. */
class JoinCostTest {
    private static final int QUESTIONS = 5000;
    private static final Query COMMON = word("common");

    private static FamilyIndex index;
    private static FamilyIndex.View view;

    private final MemoryBudget budget = new MemoryBudget(16 << 20);
    private final SearchAccount account = budget.open(Cancellation.NEVER);
    private final Joins joins = new Joins(view.links(), account);

    @BeforeAll
    static void load() throws IOException {
        index = new FamilyIndex(8000);
        for (int id = 0; id < QUESTIONS; id++) {
            index.put(Member.question(id, "question q" + id));
            index.put(Member.answer(id, id, (id < 20 ? "common common" : "common") + " a" + id));
            index.put(Member.answer("skewed" + id, 0, "common filler filler"));
            index.put(new Member("comment", "c" + id, Integer.toString(id), "remarkable"));
        }
        view = index.refresh();
    }

    @AfterAll
    static void close() throws IOException {
        IOUtils.close(view, index);
    }

    @Test
    void aSelectiveJoinReadsAndHoldsOnlyItsMatches() throws IOException {
        assertThat(view.searcher().count(hasAnswer(word("a7")))).isOne();
        assertWork("answer from CHILDREN: 1");
        assertThat(account.reservedBytes()).isLessThan(1024);
    }

    @Test
    void fewParentsProbeOnlyTheirOwnChildrenAtEveryLevel() throws IOException {
        Query comments = joins.hasChild(Member.COMMENTS, word("remarkable"), ScoreMode.Max, 1, Integer.MAX_VALUE);
        assertThat(view.searcher().search(both(word("q7"), hasAnswer(comments)), 10).scoreDocs)
                .hasSize(1);
        assertWork("comment from PARENTS: 1", "answer from PARENTS: 1");
    }

    @Test
    void fewChildrenProbeOnlyTheirOwnParents() throws IOException {
        Query query = both(word("a7"), joins.hasParent("question", word("question"), true));
        assertThat(view.searcher().search(query, 10).scoreDocs).hasSize(1);
        assertWork("question from CHILDREN: 1");
    }

    @Test
    void aParentWithVeryManyChildrenIsNotProbed() throws IOException {
        assertThat(view.searcher().search(both(word("q0"), hasAnswer(COMMON)), 10).scoreDocs)
                .hasSize(1);
        assertWork("answer from CHILDREN: " + 2 * QUESTIONS);
    }

    @Test
    void aJoinThatCannotMatterReadsNothing() throws IOException {
        assertThat(view.searcher().search(both(word("absent"), hasAnswer(COMMON)), 10).scoreDocs)
                .isEmpty();
        assertThat(account.joinWork()).allMatch(work -> work.documents() == 0);
    }

    @Test
    void maxSkipsChildrenThatCannotCompeteOnceEnoughParentsAreCounted() throws IOException {
        TopDocs top = requireNonNull(Joins.topHits(view.searcher(), hasAnswer(COMMON), 10, 100));
        assertThat(account.joinWork().getFirst().documents()).isLessThan(QUESTIONS / 4);
        assertThat(top.totalHits.relation()).isEqualTo(TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO);
        assertThat(top.scoreDocs)
                .usingRecursiveFieldByFieldElementComparatorOnFields("doc", "score")
                .containsExactly(view.searcher().search(hasAnswer(COMMON), 10).scoreDocs);
    }

    @Test
    void explainsADocumentThatTheJoinWasToldToPassOver() throws IOException {
        int other = view.searcher().search(word("q4000"), 1).scoreDocs[0].doc;
        Query query = both(word("q7"), both(word("question"), hasAnswer(COMMON)));
        Explanation explanation = view.searcher().explain(query, other);
        assertThat(explanation.isMatch()).isFalse();
        assertThat(explanation.toString()).contains("another clause rejects", "max of 1 matching children");
    }

    @Test
    void aJoinIsNeverCached() throws IOException {
        Weight weight = hasAnswer(COMMON).createWeight(view.searcher(), org.apache.lucene.search.ScoreMode.COMPLETE, 1);
        assertThat(view.links().leaves()).isNotEmpty().noneMatch(weight::isCacheable);
    }

    @Test
    void aJoinThatOutgrowsTheBudgetIsRefused() {
        try (SearchAccount small = new MemoryBudget(10_000).open(Cancellation.NEVER)) {
            Query query = new Joins(view.links(), small).hasChild(Member.ANSWERS, COMMON, ScoreMode.Total, 1, 9);
            assertThatThrownBy(() -> view.searcher().count(query))
                    .isInstanceOf(KindredException.class)
                    .hasMessageContaining("no memory for the parents of a join");
        }
    }

    @Test
    void aCancelledJoinStopsAndLeavesNoDirtyScratchBehind() throws IOException {
        AtomicInteger checks = new AtomicInteger();
        account.continueUnder(() -> {
            if (checks.incrementAndGet() == 2) {
                throw new CancellationException();
            }
        });
        Query twoOrMore = joins.hasChild(Member.ANSWERS, COMMON, ScoreMode.None, 2, Integer.MAX_VALUE);
        assertThatThrownBy(() -> view.searcher().count(twoOrMore)).isInstanceOf(CancellationException.class);
        assertThat(view.searcher().count(twoOrMore)).isOne();
        account.close();
        assertThat(budget.usedBytes()).isZero();
    }

    private Query hasAnswer(Query answers) {
        return joins.hasChild(Member.ANSWERS, answers, ScoreMode.Max, 1, Integer.MAX_VALUE);
    }

    private void assertWork(String... expected) {
        assertThat(account.joinWork())
                .map(work -> work.relation() + " from " + work.side() + ": " + work.documents())
                .containsExactly(expected);
    }

    private static Query both(Query filter, Query join) {
        return Joins.narrow(new BooleanQuery.Builder()
                .add(filter, BooleanClause.Occur.FILTER)
                .add(join, BooleanClause.Occur.MUST)
                .build());
    }

    private static Query word(String word) {
        return new TermQuery(new Term("text", word));
    }
}
