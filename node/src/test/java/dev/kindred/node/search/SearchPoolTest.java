package dev.kindred.node.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class SearchPoolTest {
    private final SearchPool pool = new SearchPool(1, 1);

    @Test
    void aFullQueueRefusesAllButFetchesWhichGoFirst() throws InterruptedException {
        List<String> order = new CopyOnWriteArrayList<>();
        SearchPool.Turn running = pool.enter(false);
        Thread query = queued(() -> takeTurn(false, () -> order.add("query")));

        assertThatThrownBy(() -> pool.enter(false))
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.OVERLOADED));
        Thread fetch = queued(() -> takeTurn(true, () -> order.add("fetch")));
        running.close();
        query.join();
        fetch.join();

        assertThat(order).containsExactly("fetch", "query");
        assertThat(pool.running()).isZero();
        assertThat(pool.rejections()).isEqualTo(1);
    }

    @Test
    void aCancelledCallLeavesTheQueueAndTakesNoTurn() throws InterruptedException {
        SearchPool.Turn running = pool.enter(false);
        Context.CancellableContext call = Context.current().withCancellation();
        FutureTask<SearchPool.Turn> entering = new FutureTask<>(call.wrap(() -> pool.enter(false)));
        Thread waiter = queued(entering);

        call.close();
        waiter.join();
        running.close();

        assertThat(Statuses.toException(entering.exceptionNow()).code()).isEqualTo(ErrorCode.CANCELLED);
        assertThat(pool.waiting()).isZero();
        assertThat(pool.running()).isZero();
    }

    private void takeTurn(boolean finishing, Runnable work) {
        SearchPool.Turn turn = pool.enter(finishing);
        work.run();
        turn.close();
    }

    private Thread queued(Runnable entering) throws InterruptedException {
        int before = pool.waiting();
        Thread thread = Thread.startVirtualThread(entering);
        while (pool.waiting() == before && thread.isAlive()) {
            Thread.sleep(1);
        }
        return thread;
    }
}
