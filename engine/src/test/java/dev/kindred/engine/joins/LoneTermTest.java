package dev.kindred.engine.joins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Member;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Postings of many blocks, with every mix of frequency and length, against the same term read by Lucene's scorer. */
class LoneTermTest {
    private static final int QUESTIONS = 2_000;
    private static final int WORDS = 40;

    private static FamilyIndex index;
    private static FamilyIndex.View view;

    private final Joins joins = new Joins(view.links(), MemoryBudget.ofHeap().open(Cancellation.NEVER));
    private final IndexSearcher searcher = view.searcher();

    @BeforeAll
    static void load() throws IOException {
        Random random = new Random(1);
        index = new FamilyIndex(9_000);
        for (int id = 0; id < 6 * QUESTIONS; id++) {
            // Some of these parents never come.
            String parent = Integer.toString(random.nextInt(QUESTIONS + 100));
            index.put(
                    switch (id % 6) {
                        case 0 -> Member.question(id / 6, text(random, 5));
                        case 1, 2 -> new Member("remark", "r" + id, parent, text(random, 4));
                        default -> Member.answer(id, parent, text(random, 30));
                    });
        }
        for (int id = 3; id < 6 * QUESTIONS; id += 42) {
            index.delete("answer/" + id);
        }
        view = index.refresh();
    }

    @AfterAll
    static void close() throws IOException {
        IOUtils.close(view, index);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 700, 10_000, Integer.MAX_VALUE})
    void theBestParentsAreLucenes(int countUpTo) throws IOException {
        for (int word = 0; word <= WORDS; word += 4) {
            TopDocs expected = searcher.search(hasAnswer(throughLucene(word), ScoreMode.Max), QUESTIONS);
            for (int size : List.of(1, 10, 200)) {
                TopDocs top = Joins.topHits(searcher, hasAnswer(term(word), ScoreMode.Max), size, countUpTo);
                assertThat(hitsOf(top))
                        .isEqualTo(hitsOf(expected).stream().limit(size).toList());
                long total = expected.totalHits.value();
                boolean exact = top.totalHits.relation() == TotalHits.Relation.EQUAL_TO;
                assertThat(top.totalHits.value()).isBetween(exact ? total : countUpTo + 1L, total);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(ScoreMode.class)
    void everyScoreIsLucenes(ScoreMode mode) throws IOException {
        for (int word = 0; word <= WORDS; word += 8) {
            assertThat(BruteForce.search(searcher, hasAnswer(term(word), mode)))
                    .isEqualTo(BruteForce.search(searcher, hasAnswer(throughLucene(word), mode)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 50, 1_000})
    void theBestChildrenAreLucenes(int take) throws IOException {
        for (int word = 0; word <= WORDS; word += 8) {
            Query ours = joins.topChildren(Member.ANSWERS, term(word), ScoreMode.Total, take);
            Query lucenes = joins.topChildren(Member.ANSWERS, throughLucene(word), ScoreMode.Total, take);
            assertThat(BruteForce.search(searcher, ours)).isEqualTo(BruteForce.search(searcher, lucenes));
        }
    }

    private Query hasAnswer(Query query, ScoreMode mode) {
        return joins.hasChild(Member.ANSWERS, query, mode, 1, Integer.MAX_VALUE);
    }

    /** The last word is in no document. */
    private static Query term(int word) {
        return new TermQuery(new Term("text", "w" + word));
    }

    private static Query throughLucene(int word) {
        return new BooleanQuery.Builder()
                .add(term(word), BooleanClause.Occur.MUST)
                .add(new TermQuery(new Term("relation", "answer")), BooleanClause.Occur.FILTER)
                .build();
    }

    private static List<Map.Entry<Integer, Float>> hitsOf(TopDocs top) {
        return Arrays.stream(top.scoreDocs)
                .map(hit -> Map.entry(hit.doc, hit.score))
                .toList();
    }

    private static String text(Random random, int maxWords) {
        return IntStream.range(0, 1 + random.nextInt(maxWords))
                .mapToObj(unused -> "w" + (int) (WORDS * Math.pow(random.nextDouble(), 3)))
                .collect(Collectors.joining(" "));
    }
}
