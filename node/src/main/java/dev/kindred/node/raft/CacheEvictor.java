package dev.kindred.node.raft;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLog;
import org.apache.ratis.util.AwaitToRun;

/**
 * The thread that trims the cache of a Ratis log. A log that closes waits for it while holding the lock that it may be
 * waiting for, and then never closes. So it is stopped first, for which Ratis has no API.
 */
final class CacheEvictor {
    private static final VarHandle FIELD = findField();

    private CacheEvictor() {}

    static void stop(RaftLog log) {
        ((AwaitToRun) FIELD.get((SegmentedRaftLog) log)).close();
    }

    private static VarHandle findField() {
        try {
            return MethodHandles.privateLookupIn(SegmentedRaftLog.class, MethodHandles.lookup())
                    .findVarHandle(SegmentedRaftLog.class, "cacheEviction", AwaitToRun.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this release of Ratis trims its log's cache in another way", e);
        }
    }
}
