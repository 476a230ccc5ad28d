package dev.kindred.benchmarks.corpus;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * The posts of a site in the order of their arrival: two answers and three comments for each question. Most follow
 * their parent closely, and one in three comes at any later time, so that families are spread over segments.
 *
 * @param longIds ids of 36 characters, instead of about 7
 * @param skewed every answer belongs to the first question
 */
public record Site(int questions, boolean longIds, boolean skewed) {
    public static final int POSTS_PER_QUESTION = 6;

    /** The words m0, m1 and so on are each in {@link #ANSWERS_PER_MARKER} answers, whatever the size of the site. */
    public static final int MARKERS = 50;

    public static final int ANSWERS_PER_MARKER = 200;

    private static final long START_MILLIS = 1_500_000_000_000L;
    private static final Zipf WORDS = new Zipf("w", 100_000);
    private static final Zipf TAGS = new Zipf("t", 5_000);

    public Site(int questions) {
        this(questions, false, false);
    }

    public int posts() {
        return questions * POSTS_PER_QUESTION;
    }

    public String questionId(int number) {
        return id('q', number);
    }

    public void forEach(Consumer<Post> action) {
        SplittableRandom random = new SplittableRandom(1);
        int[] questionOf = new int[2 * questions];
        int markerStep = Math.max(1, questionOf.length / (MARKERS * ANSWERS_PER_MARKER));
        for (int q = 0; q < questions; q++) {
            long now = START_MILLIS + q * 60_000L;
            action.accept(new Post(
                    questionId(q),
                    "question",
                    "",
                    questionId(q),
                    words(random, 8),
                    TAGS.draw(random, 3).stream().distinct().toList(),
                    score(random),
                    now));
            for (int a = 2 * q; a < 2 * q + 2; a++) {
                questionOf[a] = skewed ? 0 : earlier(random, q + 1);
                String question = questionId(questionOf[a]);
                String marker = a % markerStep == 0 ? " m" + a / markerStep % MARKERS : "";
                action.accept(new Post(
                        id('a', a),
                        "answer",
                        question,
                        question,
                        words(random, random.nextInt(10, 41)) + marker,
                        List.of(),
                        score(random),
                        now));
            }
            for (int c = 3 * q; c < 3 * q + 3; c++) {
                int answer = earlier(random, 2 * q + 2);
                action.accept(new Post(
                        id('c', c),
                        "comment",
                        id('a', answer),
                        questionId(questionOf[answer]),
                        words(random, random.nextInt(4, 15)),
                        List.of(),
                        score(random),
                        now));
            }
        }
    }

    private String id(char kind, int number) {
        String plain = kind + Integer.toString(number);
        return longIds ? UUID.nameUUIDFromBytes(plain.getBytes(UTF_8)).toString() : plain;
    }

    private static int earlier(SplittableRandom random, int count) {
        return random.nextInt(3) == 0
                ? random.nextInt(count)
                : Math.max(0, count - 1 - (int) (300 * random.nextExponential()));
    }

    private static String words(SplittableRandom random, int count) {
        return String.join(" ", WORDS.draw(random, count));
    }

    private static int score(SplittableRandom random) {
        return (int) (5 * random.nextExponential());
    }
}
