package dev.kindred.engine.joins;

import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.Member;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.join.ScoreMode;

/** Makes random members and questions. Ids come from a window that slides, so old families vanish and new ones come. */
final class RandomFamilies {
    private static final int WORDS = 30;

    private final Random random;
    private final int window;
    private int firstId;

    RandomFamilies(Random random, int window) {
        this.random = random;
        this.window = window;
    }

    void slide() {
        firstId += random.nextInt(window / 2 + 1);
    }

    boolean isOutOfWindow(Member member) {
        return Integer.parseInt(member.id()) < firstId;
    }

    Member member() {
        String relation = pick(Member.RELATIONS);
        // A third of the children go to a few parents, so that families have every size.
        int parent = firstId + random.nextInt(random.nextInt(3) == 0 ? 3 : window);
        String text = Stream.generate(this::word).limit(1 + random.nextInt(6)).collect(Collectors.joining(" "));
        return new Member(
                relation,
                Integer.toString(firstId + random.nextInt(window)),
                relation.equals("question") ? null : Integer.toString(parent),
                text);
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** A question that documents of a relation may match, with joins nested to some depth. */
    Question question(String relation, int depth) {
        if (depth == 0) {
            return plain();
        }
        if (random.nextInt(3) == 0) {
            return join(relation, depth);
        }
        List<Question.Clause> clauses = new ArrayList<>();
        for (int count = 2 + random.nextInt(2); clauses.size() < count; ) {
            Question clause = switch (random.nextInt(6)) {
                case 0, 1 -> plain();
                case 2 -> question(relation, depth - 1);
                default -> join(relation, depth);
            };
            clauses.add(new Question.Clause(pick(List.of(BooleanClause.Occur.values())), clause));
        }
        return new Question.Bool(clauses);
    }

    Question.HasChild hasChild(Link link, int depth) {
        int min = pick(List.of(0, 1, 1, 1, 1, 2));
        int max = random.nextInt(4) == 0 ? Math.max(1, min) + random.nextInt(3) : Integer.MAX_VALUE;
        ScoreMode mode = random.nextInt(4) == 0 ? ScoreMode.Max : pick(List.of(ScoreMode.values()));
        return new Question.HasChild(link, question(link.child(), depth - 1), mode, min, max);
    }

    private Question join(String relation, int depth) {
        List<Link> below = Member.linksBelow(relation);
        Link above = Member.linkAbove(relation).orElse(null);
        Question join = above != null && (below.isEmpty() || random.nextBoolean())
                ? new Question.HasParent(above.parent(), question(above.parent(), depth - 1), random.nextBoolean())
                : hasChild(pick(below), depth);
        return random.nextInt(5) == 0 ? new Question.Boosted(join, pick(List.of(0.3f, 2f))) : join;
    }

    private Question plain() {
        return new Question.Plain(
                switch (random.nextInt(8)) {
                    case 0 -> MatchAllDocsQuery.INSTANCE;
                    case 1 -> new PhraseQuery(1, "text", word(), word());
                    case 2, 3 ->
                        new BooleanQuery.Builder()
                                .add(new TermQuery(new Term("text", word())), BooleanClause.Occur.SHOULD)
                                .add(new TermQuery(new Term("text", word())), BooleanClause.Occur.SHOULD)
                                .build();
                    default -> new TermQuery(new Term("text", word()));
                });
    }

    private String word() {
        return "w" + (int) Math.pow(WORDS, random.nextDouble());
    }
}
