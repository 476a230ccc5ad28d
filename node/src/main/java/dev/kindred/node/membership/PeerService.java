package dev.kindred.node.membership;

import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import com.sun.management.OperatingSystemMXBean;
import com.sun.management.UnixOperatingSystemMXBean;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.internal.PeerStatsRequest;
import dev.kindred.proto.internal.ShardLeader;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.proto.v1.BufferPool;
import dev.kindred.proto.v1.NodeStats;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** What any node can say about itself, with or without a master. */
final class PeerService extends PeerGrpc.PeerImplBase {
    private final NodeProfile self;
    private final DataFolder folder;
    private final Greetings greetings;
    private final HostedCopies copies;

    /** Kept for a moment, since after a failure every coordinator asks about many shards at once. */
    private final Supplier<Map<ShardRef, ShardLeader>> led =
            Suppliers.memoizeWithExpiration(this::findLed, Duration.ofMillis(20));

    PeerService(NodeProfile self, DataFolder folder, Greetings greetings, HostedCopies copies) {
        this.self = self;
        this.folder = folder;
        this.greetings = greetings;
        this.copies = copies;
    }

    @Override
    public void hello(HelloRequest request, StreamObserver<HelloResponse> observer) {
        greetings.answer(request, observer);
    }

    @Override
    public void findLeader(ShardRef shard, StreamObserver<ShardLeader> observer) {
        Replies.reply(observer, led.get().getOrDefault(shard, ShardLeader.getDefaultInstance()));
    }

    @Override
    public void stats(PeerStatsRequest request, StreamObserver<NodeStats> observer) {
        Runtime runtime = Runtime.getRuntime();
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        DataFolder.Space space = folder.space();
        Replies.reply(
                observer,
                withLongerLoadAverages()
                        .setMeasuredEpochMillis(System.currentTimeMillis())
                        .setUptimeMillis(ManagementFactory.getRuntimeMXBean().getUptime())
                        .setHeapUsedBytes(runtime.totalMemory() - runtime.freeMemory())
                        .setHeapMaxBytes(runtime.maxMemory())
                        .setThreads(ManagementFactory.getThreadMXBean().getThreadCount())
                        .setDiskTotalBytes(space.totalBytes())
                        .setDiskFreeBytes(space.freeBytes())
                        .setProcessors(runtime.availableProcessors())
                        .setLoadAverage(system.getSystemLoadAverage())
                        .setCpuPercent((int) Math.max(0, 100 * system.getCpuLoad()))
                        .setMemoryTotalBytes(system.getTotalMemorySize())
                        .setMemoryFreeBytes(system.getFreeMemorySize())
                        .setPid(ProcessHandle.current().pid())
                        .setJvmVersion(Runtime.version().toString())
                        .setOpenFiles(
                                system instanceof UnixOperatingSystemMXBean unix
                                        ? unix.getOpenFileDescriptorCount()
                                        : -1)
                        .setMaxOpenFiles(
                                system instanceof UnixOperatingSystemMXBean unix
                                        ? unix.getMaxFileDescriptorCount()
                                        : -1)
                        .putAllBufferPools(bufferPools())
                        .addAllCopies(copies.usage())
                        .build());
    }

    private Map<ShardRef, ShardLeader> findLed() {
        Map<ShardRef, ShardLeader> shards = new HashMap<>();
        for (CopyReport report : copies.reports()) {
            if (report.getLeader()) {
                shards.put(
                        report.getShard(),
                        ShardLeader.newBuilder()
                                .setNodeId(self.getId())
                                .setTerm(report.getTerm())
                                .build());
            }
        }
        return shards;
    }

    private static Map<String, BufferPool> bufferPools() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .collect(Collectors.toMap(
                        BufferPoolMXBean::getName,
                        pool -> BufferPool.newBuilder()
                                .setCount(pool.getCount())
                                .setUsedBytes(pool.getMemoryUsed())
                                .setCapacityBytes(pool.getTotalCapacity())
                                .build()));
    }

    /** The JVM tells only the load of the last minute. Linux has the others in a file. */
    private static NodeStats.Builder withLongerLoadAverages() {
        try {
            List<String> loads = Splitter.on(' ').splitToList(Files.readString(Path.of("/proc/loadavg")));
            return NodeStats.newBuilder()
                    .setLoadAverage5M(Double.parseDouble(loads.get(1)))
                    .setLoadAverage15M(Double.parseDouble(loads.get(2)));
        } catch (IOException notLinux) {
            return NodeStats.newBuilder();
        }
    }
}
