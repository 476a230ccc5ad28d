package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import dev.kindred.testing.processes.SimulatedDisk;
import dev.kindred.testing.processes.Wiring;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Inflicts faults on a cluster whose disks are simulated. Any number may be under way at once. */
final class FaultInjector {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(2);
    private static final Optional<Runnable> NOTHING_TO_MEND = Optional.of(() -> {});

    private final ProcessCluster cluster;
    private final Supplier<Workload> workload;
    private final Wiring wiring;
    private final List<FaultyNode> nodes;

    FaultInjector(ProcessCluster cluster, Supplier<Workload> workload) {
        this.cluster = cluster;
        this.workload = workload;
        this.wiring = cluster.wiring();
        this.nodes = cluster.nodes().stream().map(FaultyNode::new).toList();
    }

    void checkNoNodeHasExited() {
        nodes.forEach(FaultyNode::checkHasNotExited);
    }

    /** Begins a fault, and returns what ends it. Empty if it found nothing to harm. */
    Optional<Runnable> begin(Fault fault) throws Exception {
        Random random = new Random(fault.seed());
        NodeProcess process = cluster.node(fault.node());
        FaultyNode node = nodes.get(cluster.nodes().indexOf(process));
        List<NodeProcess> others =
                cluster.nodes().stream().filter(other -> !other.equals(process)).toList();
        StoredFiles files = StoredFiles.of(process);
        return switch (fault.kind()) {
            case KILL -> {
                node.kill();
                yield Optional.of(node::release);
            }
            case TERMINATE -> {
                node.terminate();
                yield Optional.of(node::release);
            }
            case POWER_CUT -> cutPower(List.of(node), random);
            case BLACKOUT -> cutPower(nodes, random);
            case PAUSE -> node.pause() ? Optional.of(node::resume) : Optional.empty();
            case SLOW_SYNCS -> delaySyncs(process, Duration.ofMillis(random.nextInt(20, 500)));
            case STALLED_SYNCS -> delaySyncs(process, SimulatedDisk.STALLED);
            case FAILING_SYNCS ->
                node.failSyncs(random.nextBoolean() ? 100 : 20)
                        ? Optional.of(() -> process.disk().failSyncs(0))
                        : Optional.empty();
            case RESET -> Optional.of(someConnections(process, random)::reset);
            case LOSSY_RESET -> {
                Wiring.Connections connections = someConnections(process, random);
                connections.loseBytes();
                yield Optional.of(connections::reset);
            }
            case ISOLATE -> cut(process, others, true, true);
            case MUTE -> cut(process, others, true, false);
            case DEAFEN -> cut(process, others, false, true);
            case CUT_LINK -> cut(process, List.of(others.get(random.nextInt(others.size()))), true, true);
            case BLOCK_CALLS -> {
                others.forEach(other -> wiring.blockCalls(process, other));
                yield Optional.of(() -> others.forEach(other -> wiring.allowCalls(process, other)));
            }
            case TORN_LOG -> harmFiles(node, false, () -> files.tearLogTails(random));
            case DAMAGED_LOG -> harmFiles(node, random.nextBoolean(), () -> files.damageLogs(random));
            // A young copy has no commit until it is stopped in good order.
            case DAMAGED_INDEX -> harmFiles(node, true, () -> files.damageCommits(random));
            case WIPE ->
                harmFiles(node, false, () -> {
                    process.wipe();
                    return true;
                });
            case DRAIN -> drain(process, false, random);
            case UNDRAIN -> drain(process, true, random);
            case FLUSH -> flush(random);
            case LULL -> {
                workload.get().restAfter(Duration.ZERO);
                yield Optional.of(workload.get()::resume);
            }
        };
    }

    private static Optional<Runnable> cutPower(List<FaultyNode> victims, Random random) throws Exception {
        victims.parallelStream().forEach(FaultyNode::kill);
        for (FaultyNode victim : victims) {
            SimulatedDisk disk = victim.process().disk();
            victim.onDisk(Executors.callable(
                    random.nextBoolean() ? disk::cutPower : () -> disk.cutPowerDuringWriteBack(random)));
        }
        return Optional.of(() -> victims.forEach(FaultyNode::release));
    }

    private static Optional<Runnable> delaySyncs(NodeProcess node, Duration delay) {
        node.disk().delaySyncs(delay);
        return Optional.of(() -> node.disk().delaySyncs(Duration.ZERO));
    }

    private Wiring.Connections someConnections(NodeProcess node, Random random) {
        return random.nextBoolean() ? wiring.raftConnectionsTo(node) : wiring.connectionsOf(node);
    }

    private Optional<Runnable> cut(NodeProcess node, List<NodeProcess> others, boolean outward, boolean inward) {
        Consumer<BiConsumer<NodeProcess, NodeProcess>> eachDirection = change -> {
            for (NodeProcess other : others) {
                if (outward) {
                    change.accept(node, other);
                }
                if (inward) {
                    change.accept(other, node);
                }
            }
        };
        eachDirection.accept(wiring::cutOneWay);
        return Optional.of(() -> eachDirection.accept(wiring::mendOneWay));
    }

    private static Optional<Runnable> harmFiles(FaultyNode node, boolean inGoodOrder, Callable<Boolean> harm)
            throws Exception {
        if (inGoodOrder) {
            node.terminate();
        } else {
            node.kill();
        }
        boolean harmed = node.onDisk(() -> {
            node.process().disk().writeBack();
            return harm.call();
        });
        if (!harmed) {
            node.release();
        }
        return harmed ? Optional.of(node::release) : Optional.empty();
    }

    /** Asks each node once at most, since the masters may have no majority. */
    private Optional<Runnable> drain(NodeProcess node, boolean cancel, Random random) {
        List<NodeProcess> asked = new ArrayList<>(cluster.running());
        Collections.shuffle(asked, random);
        for (NodeProcess through : asked) {
            try {
                ClusterGrpc.newBlockingStub(through.grpc())
                        .withDeadlineAfter(REQUEST_TIMEOUT.toMillis() / 2, TimeUnit.MILLISECONDS)
                        .drainNode(DrainNodeRequest.newBuilder()
                                .setNode(node.name())
                                .setCancel(cancel)
                                .build());
                return NOTHING_TO_MEND;
            } catch (StatusRuntimeException e) {
                assertThat(e.getStatus().getCode()).as(e.toString()).isNotEqualTo(Status.Code.INTERNAL);
            }
        }
        return Optional.empty();
    }

    /** With no answer, the copies that could be reached have committed all the same. */
    private Optional<Runnable> flush(Random random) {
        new Clients(cluster, REQUEST_TIMEOUT)
                .call(random, "POST", "/_flush", "")
                .ifPresent(
                        answer -> assertThat(answer.status()).as(answer.text()).isEqualTo(200));
        return NOTHING_TO_MEND;
    }
}
