package dev.kindred.engine.joins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.FamilyIndex;
import dev.kindred.engine.links.Linker;
import dev.kindred.engine.links.Member;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random histories of writes, merges and restarts. Every join, run from either side and on old searchers too, must equal
 * a brute-force model and Lucene's own join. {@code -Dkindred.seeds=N} runs more histories.
 */
class JoinPropertyTest {
    private static final int MAX_OPEN_VIEWS = 3;

    private final MemoryBudget budget = new MemoryBudget(64 << 20);

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("kindred.seeds", 8));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void smallFamiliesUnderChurn(int seed) throws IOException {
        Random random = new Random(seed * 7919L);
        run(random, 4 + random.nextInt(60), 5 + random.nextInt(60), 12, 3);
    }

    /** Large enough for several pages and blocks, sparse scratch space, radix sorts and skipped postings. */
    @Test
    void largeSegments() throws IOException {
        run(new Random(Integer.getInteger("kindred.seeds", 1)), 4000, 5000, 3, 6);
    }

    private void run(Random random, int window, int docsPerSegment, int rounds, int questions) throws IOException {
        RandomFamilies families = new RandomFamilies(random, window);
        List<FamilyIndex.View> views = new ArrayList<>();
        try (FamilyIndex index = new FamilyIndex(docsPerSegment)) {
            for (int round = 0; round < rounds; round++) {
                write(index, families, random, window + random.nextInt(3 * window));
                disturb(index, random);
                views.add(index.refresh());
                for (FamilyIndex.View view : List.of(views.getLast(), families.pick(views))) {
                    try (SearchAccount account = budget.open(Cancellation.NEVER)) {
                        new JoinChecks(view, families, random, account).checkAll(questions);
                    }
                }
                forgetOldMembers(index, views.getLast(), families, random);
                if (views.size() > MAX_OPEN_VIEWS) {
                    views.remove(random.nextInt(views.size())).close();
                }
            }
            IOUtils.close(views);
        }
        assertThat(budget.usedBytes()).isZero();
    }

    /** Ids repeat, so many of these are updates, and an update of a child almost always changes its parent. */
    private static void write(FamilyIndex index, RandomFamilies families, Random random, int writes)
            throws IOException {
        try (Linker linker = index.table().linker()) {
            for (int count = 0; count < writes; count++) {
                Member member = families.member();
                if (random.nextInt(6) == 0) {
                    index.delete(member.key());
                    continue;
                }
                Document linked = index.linked(member, linker);
                if (random.nextInt(writes) == 0) {
                    index.refresh().close();
                }
                // Now and then a write fails after it was given its slots.
                if (random.nextInt(20) != 0) {
                    index.write(member, linked, random.nextInt(8) == 0 ? 2 : 0);
                }
            }
        }
    }

    private static void disturb(FamilyIndex index, Random random) throws IOException {
        switch (random.nextInt(8)) {
            case 0 -> index.writer().forceMerge(1 + random.nextInt(3));
            case 1 -> index.writer().forceMergeDeletes();
            case 2 -> index.reopen();
            default -> {}
        }
    }

    private static void forgetOldMembers(
            FamilyIndex index, FamilyIndex.View view, RandomFamilies families, Random random) throws IOException {
        families.slide();
        boolean everything = random.nextInt(25) == 0;
        for (Member member : view.byDoc().values()) {
            if (everything || (families.isOutOfWindow(member) && random.nextInt(4) != 0)) {
                index.delete(member.key());
            }
        }
    }
}
