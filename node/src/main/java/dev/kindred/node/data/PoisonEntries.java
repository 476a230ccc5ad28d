package dev.kindred.node.data;

import com.google.common.base.Throwables;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.HashMap;
import java.util.Map;
import org.apache.lucene.store.AlreadyClosedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a batch that runs into a bug from stopping its shard for good.
 *
 * <p>A failed batch is replayed on freshly verified files. If it fails every time, and not for want of disk or memory,
 * it does so on every copy and was never acknowledged, so it is refused as a whole.
 */
final class PoisonEntries {
    private static final Logger LOG = LoggerFactory.getLogger(PoisonEntries.class);
    private static final int ATTEMPTS = 3;

    private final Map<LogPosition, Integer> failures = new HashMap<>();

    void noteFailure(LogPosition position, Exception failure) {
        Throwable cause = Throwables.getRootCause(failure);
        boolean bug = cause instanceof StackOverflowError
                || (cause instanceof RuntimeException
                        && !(cause instanceof AlreadyClosedException || cause instanceof KindredException));
        if (bug && failures.merge(position, 1, Integer::sum) == ATTEMPTS) {
            LOG.error("Log entry {} has failed {} times, and will be refused", position.index(), ATTEMPTS, failure);
        }
    }

    void refuseIfKnown(LogPosition position) {
        if (!failures.isEmpty() && failures.getOrDefault(position, 0) >= ATTEMPTS) {
            throw new KindredException(ErrorCode.INTERNAL, "the batch cannot be applied; the node's log has the cause");
        }
    }
}
