package dev.kindred.coordinator.documents;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.runtime.time.BoundedWait;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Makes the requests of this coordinator take turns when one may move a document whose location another has looked up.
 * A request claims all its keys at once and waits only for earlier claims, so none deadlocks or starves.
 */
final class KeyClaims {
    private static final long CANCELLATION_CHECK_MILLIS = 100;

    private final Set<Claim> active = new LinkedHashSet<>();

    /** Held until it is closed. */
    final class Claim implements AutoCloseable {
        private final String indexUuid;
        private final Set<Key> placed;
        private final Set<Key> followed;
        private final CountDownLatch released = new CountDownLatch(1);

        private Claim(String indexUuid, Set<Key> placed, Set<Key> followed) {
            this.indexUuid = indexUuid;
            this.placed = placed;
            this.followed = followed;
        }

        private boolean clashesWith(Claim other) {
            return indexUuid.equals(other.indexUuid)
                    && (overlap(placed, other.placed)
                            || overlap(placed, other.followed)
                            || overlap(followed, other.placed));
        }

        @Override
        public void close() {
            synchronized (active) {
                active.remove(this);
            }
            released.countDown();
        }
    }

    /**
     * Runs work once no earlier request clashes with it.
     *
     * @param placed keys that the work may create, move or delete
     * @param followed keys that it only needs to stay where they are
     */
    <T> T holding(String indexUuid, Set<Key> placed, Set<Key> followed, Supplier<T> work) {
        try (Claim claim = new Claim(indexUuid, placed, followed)) {
            List<Claim> earlier;
            synchronized (active) {
                earlier = List.copyOf(active);
                active.add(claim);
            }
            earlier.stream().filter(claim::clashesWith).forEach(KeyClaims::await);
            return work.get();
        }
    }

    private static void await(Claim claim) {
        while (!Uninterruptibles.awaitUninterruptibly(
                claim.released, CANCELLATION_CHECK_MILLIS, TimeUnit.MILLISECONDS)) {
            BoundedWait.checkCaller();
        }
    }

    private static boolean overlap(Set<Key> some, Set<Key> others) {
        return some.size() < others.size() ? !Collections.disjoint(others, some) : !Collections.disjoint(some, others);
    }
}
