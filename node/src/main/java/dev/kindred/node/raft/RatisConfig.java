package dev.kindred.node.raft;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** The settings that Kindred gives Ratis. */
final class RatisConfig {
    /** Commands are cut into parts of this size, since every group holds a direct buffer as large as an entry. */
    static final int PART_BYTES = 250 * 1024;

    static final int MAX_ENTRY_BYTES = 256 * 1024;

    /** A last resort, since {@link Elections} goes by the liveness of nodes. An idle leader sends a heartbeat in half of this. */
    private static final Duration MIN_ELECTION_TIMEOUT = Duration.ofSeconds(20);

    static final Duration MAX_ELECTION_TIMEOUT = Duration.ofSeconds(30);

    /** For an answer from a peer, and from a member that is being added. */
    static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

    /** After this a connection is probed, so that a dead one does not keep its streams for gRPC's default of two hours. */
    private static final Duration SILENT_PEER_TIME = Duration.ofMinutes(1);

    private RatisConfig() {}

    static RaftProperties properties(RaftSettings settings) {
        RaftProperties properties = new RaftProperties();
        RaftConfigKeys.Rpc.setType(properties, new FollowerAppender.Rpc());
        GrpcConfigKeys.Server.setHost(properties, settings.host());
        GrpcConfigKeys.Server.setPort(properties, settings.port());
        // The server would open every group in its folder at once, and not start if one of them were damaged.
        RaftServerConfigKeys.setStorageDir(properties, List.of());
        setElections(properties);
        setLog(properties);
        setReplication(properties);
        return properties;
    }

    static Parameters parameters(RaftSettings settings, PeerGate gate, NodeLiveness liveness) {
        Parameters parameters = new Parameters();
        FollowerAppender.Rpc.setLiveness(parameters, liveness);

        GrpcConfigKeys.Server.setServicesCustomizer(
                parameters,
                (server, services) -> server.addService(HeartbeatService.of(settings.nodeId(), gate))
                        .intercept(gate)
                        .keepAliveTime(SILENT_PEER_TIME.toMillis(), TimeUnit.MILLISECONDS));
        RaftTls tls = settings.tls();
        if (tls != null) {
            GrpcConfigKeys.TLS.setConf(parameters, new GrpcTlsConfig(tls.keyManager(), tls.trustManager(), true));
        }
        return parameters;
    }

    /** Sets what differs from group to group. Ratis reads it while the next group is being added. */
    static void setGroup(RaftProperties properties, GroupFolder folder, LogBudget budget) {
        RaftServerConfigKeys.setStorageDir(properties, List.of(folder.volume().toFile()));
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf(budget.segmentBytes()));
    }

    private static void setElections(RaftProperties properties) {
        RaftServerConfigKeys.Rpc.setTimeoutMin(properties, of(MIN_ELECTION_TIMEOUT));
        RaftServerConfigKeys.Rpc.setTimeoutMax(properties, of(MAX_ELECTION_TIMEOUT));
        RaftServerConfigKeys.Rpc.setRequestTimeout(properties, of(REQUEST_TIMEOUT));
        RaftServerConfigKeys.setStagingTimeout(properties, of(REQUEST_TIMEOUT));
        // Also how long a pause of the process may be before its leaders step down.
        RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, of(MAX_ELECTION_TIMEOUT));
        // Nothing here depends on a pause being short, so the server need not close itself after a long one.
        RaftServerConfigKeys.setCloseThreshold(properties, of(Duration.ofDays(3650)));
    }

    private static void setLog(RaftProperties properties) {
        RaftServerConfigKeys.Log.Appender.setBufferByteLimit(properties, SizeInBytes.valueOf(MAX_ENTRY_BYTES));
        RaftServerConfigKeys.Log.setWriteBufferSize(properties, SizeInBytes.valueOf(MAX_ENTRY_BYTES + 8));

        RaftServerConfigKeys.Log.setPreallocatedSize(properties, SizeInBytes.valueOf(MAX_ENTRY_BYTES));
        RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 0);
        RaftServerConfigKeys.Log.setQueueByteLimit(properties, SizeInBytes.valueOf("4MB"));
        RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
        // Composing takes a longer resend for a duplicate by its first index, and confirms entries that it never
        // stored.
        RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
        // Logging each advance of the commit index would double the syncs.
        RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
        // Callers bound the bytes in flight for the whole node, and recognise retries in their own state.
        RaftServerConfigKeys.Write.setByteLimit(properties, SizeInBytes.valueOf("1GB"));
        RaftServerConfigKeys.Write.setElementLimit(properties, 1 << 16);
        RaftServerConfigKeys.RetryCache.setExpiryTime(properties, TimeDuration.ONE_SECOND);
    }

    private static void setReplication(RaftProperties properties) {

        // The leader only tells a member that it is too far behind, and the member fetches the files.
        RaftServerConfigKeys.Log.Appender.setInstallSnapshotEnabled(properties, false);
        RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "1ms,5, 400ms,1000000000");
        RaftServerConfigKeys.setStagingCatchupGap(properties, 200);
        // On a connection of their own, heartbeats overtake entries and cause those to be sent again.
        GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
        GrpcConfigKeys.setMessageSizeMax(properties, SizeInBytes.valueOf("4MB"));
    }

    private static TimeDuration of(Duration duration) {
        return TimeDuration.valueOf(duration.toMillis(), TimeUnit.MILLISECONDS);
    }
}
