package dev.kindred.deployment;

import static dev.kindred.client.query.Queries.all;
import static dev.kindred.client.query.Queries.hasChild;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.hits.Hit;
import dev.kindred.client.schema.Parent;
import dev.kindred.client.schema.Schema;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.processes.Eventually;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An application that keeps saving families through the SDK, reading them back and joining them, in an index of its
 * own. It repeats nothing itself, so every call that the SDK gives up on is counted as a failure.
 */
final class SdkLoad implements AutoCloseable {
    private static final int SHARDS = 3;
    private static final int WORKERS = 2;
    private static final int MAX_ROUNDS_PER_WORKER = 30_000;
    private static final int ROUNDS_OF_PROGRESS = 20;

    /** Leaves the cores to nodes that are starting. */
    private static final Duration PAUSE = Duration.ofMillis(200);

    record Question(String id, String title) {}

    record Answer(String id, @Parent(Question.class) String question, String text) {}

    private final KindredClient client;
    private final Index index;
    private final Repository<Question> questions;
    private final Repository<Answer> answers;
    private final Set<Question> savedQuestions = ConcurrentHashMap.newKeySet();
    private final Set<Answer> savedAnswers = ConcurrentHashMap.newKeySet();
    private final Queue<KindredClientException> failures = new ConcurrentLinkedQueue<>();
    private final AtomicInteger completedRounds = new AtomicInteger();
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private final List<Future<?>> workers = new ArrayList<>();
    private volatile boolean stopping;

    private SdkLoad(KindredClient client) {
        this.client = client;
        this.index = client.index(
                        EmbeddedCluster.uniqueName("forum"),
                        Schema.builder()
                                .add(Question.class)
                                .add(Answer.class)
                                .shards(SHARDS)
                                .build())
                .create();
        this.questions = index.repository(Question.class);
        this.answers = index.repository(Answer.class);
    }

    /** Returns once the load is under way. */
    static SdkLoad start(KindredClient.Builder settings) {
        SdkLoad load = new SdkLoad(settings.timeout(Duration.ofMinutes(2)).build());
        for (int worker = 0; worker < WORKERS; worker++) {
            String prefix = worker + "-";
            load.workers.add(load.threads.submit(() -> load.work(prefix)));
        }
        load.awaitProgress();
        return load;
    }

    private void work(String prefix) {
        for (int round = 0; round < MAX_ROUNDS_PER_WORKER && !stopping; round++) {
            try {
                saveAndRead(prefix + round);
                completedRounds.incrementAndGet();
            } catch (KindredClientException e) {
                failures.add(e);
            }
            Uninterruptibles.sleepUninterruptibly(PAUSE);
        }
    }

    private void saveAndRead(String number) {
        Question question = new Question("q" + number, "question " + number);
        questions.save(question);
        savedQuestions.add(question);
        Answer answer = new Answer("a" + number, question.id(), "answer " + number);
        answers.save(answer);
        savedAnswers.add(answer);
        assertThat(answers.get(answer.id())).contains(answer);
        questions.search(hasChild(Answer.class, all())).list();
    }

    String index() {
        return index.name();
    }

    void awaitProgress() {
        int goal = completedRounds.get() + ROUNDS_OF_PROGRESS;
        Eventually.holds(() -> assertThat(completedRounds)
                .as("rounds, with the failures %s", failures)
                .hasValueGreaterThanOrEqualTo(goal));
    }

    /** Sees that the load still gets through, and stops it. It throws if a worker ever read a wrong answer. */
    void finish() throws ExecutionException, InterruptedException {
        awaitProgress();
        stopping = true;
        for (Future<?> worker : workers) {
            worker.get();
        }
    }

    List<KindredClientException> failures() {
        return List.copyOf(failures);
    }

    /** Every acknowledged document is there as it was saved, and every answer still joins its question. */
    void assertNothingIsLost() {
        index.refresh();
        assertThat(questions.search(all()).stream().map(Hit::value)).containsAll(savedQuestions);
        assertThat(answers.search(all()).stream().map(Hit::value)).containsAll(savedAnswers);
        assertThat(questions.search(hasChild(Answer.class, all())).stream()
                        .map(hit -> hit.value().id()))
                .containsAll(savedAnswers.stream().map(Answer::question).toList());
    }

    @Override
    public void close() {
        stopping = true;
        threads.close();
        client.close();
    }
}
