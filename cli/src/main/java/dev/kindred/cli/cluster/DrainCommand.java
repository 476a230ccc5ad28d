package dev.kindred.cli.cluster;

import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ClusterGrpc;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.DrainNodeResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.YieldLeadershipRequest;
import dev.kindred.proto.v1.YieldLeadershipResponse;
import dev.kindred.rest.json.Json;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred drain}. */
@Command(
        name = "drain",
        description = "Moves every shard copy off a node, and waits until it can be stopped for good.",
        footerHeading =
                "%nThe drain goes on if this command is stopped. It exits with 1 if some copy cannot move.%n%nExamples:%n",
        footer = {"  kindred drain data3", "  kindred drain data3 --cancel", "  kindred drain data3 --leaders-only"})
public final class DrainCommand implements Callable<Integer> {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);
    private static final int MAX_LINE_CHARS = 1_000;

    /** An obstacle such as an election passes by itself, so one is reported only once it has lasted this many polls. */
    private static final int POLLS_BEFORE_STUCK = 12;

    @Spec
    CommandSpec spec;

    @Mixin
    ServerOptions server;

    @Parameters(paramLabel = "NODE", description = "The node's name or id, as 'kindred status' shows it.")
    String node;

    @Option(names = "--leaders-only", description = "Move only its leaderships, before a restart. The copies stay.")
    boolean leadersOnly;

    @Option(names = "--cancel", description = "Let the node take copies, or leaderships, again.")
    boolean cancel;

    @Option(names = "--no-wait", description = "Start the drain, and return at once.")
    boolean noWait;

    @Option(names = "--json", description = "Print the outcome as JSON.")
    boolean json;

    @Override
    public Integer call() throws IOException, InterruptedException {
        return server.call(api -> leadersOnly
                ? moveLeaders(ClusterGrpc.newBlockingStub(api))
                : moveCopies(ClusterGrpc.newBlockingStub(api)));
    }

    private int moveCopies(ClusterGrpc.ClusterBlockingStub cluster) throws InterruptedException {
        DrainNodeRequest request =
                DrainNodeRequest.newBuilder().setNode(node).setCancel(cancel).build();
        DrainNodeResponse drain = cluster.drainNode(request);
        if (cancel || noWait) {
            return finish(0, drain.getRemainingCopies(), cancel ? "takes copies again." : "is being drained.");
        }
        int shown = 0;
        for (int blocked = 0;
                drain.getRemainingCopies() > 0;
                blocked = drain.getObstacle().isEmpty() ? 0 : blocked + 1) {
            if (blocked == POLLS_BEFORE_STUCK) {
                return finish(
                        1,
                        drain.getRemainingCopies(),
                        "is not empty, and must keep running: " + drain.getObstacle()
                                + ". The drain goes on once that is mended; --cancel ends it.");
            }
            if (shown != drain.getRemainingCopies()) {
                shown = drain.getRemainingCopies();
                spec.commandLine().getErr().println("Copies left to move: " + shown);
            }
            Thread.sleep(POLL_INTERVAL);
            drain = progress(cluster, request);
        }
        // One of two masters loses its vote a moment after its drain begins.
        for (int poll = 0; drain.getNeededAsMaster() && poll < POLLS_BEFORE_STUCK; poll++) {
            Thread.sleep(POLL_INTERVAL);
            drain = progress(cluster, request);
        }
        return finish(
                0,
                0,
                drain.getNeededAsMaster()
                        ? "holds no copies, but must keep running: the other masters have no majority without it."
                        : "holds no copies, and can be stopped.");
    }

    private static DrainNodeResponse progress(ClusterGrpc.ClusterBlockingStub cluster, DrainNodeRequest request) {
        try {
            return cluster.drainNode(request);
        } catch (StatusRuntimeException e) {
            // The masters drop a lost node from their list as soon as it holds no copies.
            if (Statuses.toException(e).code() == ErrorCode.NOT_FOUND) {
                return DrainNodeResponse.getDefaultInstance();
            }
            throw e;
        }
    }

    private int moveLeaders(ClusterGrpc.ClusterBlockingStub cluster) {
        YieldLeadershipRequest.Builder request =
                YieldLeadershipRequest.newBuilder().setNode(node).setCancel(cancel);
        YieldLeadershipResponse left =
                cluster.yieldLeadership((noWait ? request.setTimeoutMillis(0) : request).build());
        int remaining = left.getRemaining() + left.getImmovable();
        if (cancel || noWait) {
            return finish(0, remaining, cancel ? "may lead again." : "is handing over.");
        }
        return remaining == 0
                ? finish(0, 0, "leads nothing, and can be restarted.")
                : finish(
                        1,
                        remaining,
                        "still leads " + TerminalText.count(remaining, "group") + ", of which " + left.getImmovable()
                                + " have no other live member.");
    }

    private int finish(int exitCode, int remaining, String outcome) {
        String message = TerminalText.oneLine("Node " + node + " " + outcome, MAX_LINE_CHARS);
        PrintWriter out = spec.commandLine().getOut();
        out.println(
                json
                        ? Json.MAPPER
                                .createObjectNode()
                                .put("node", node)
                                .put("remaining", remaining)
                                .put("message", message)
                                .toString()
                        : message);
        out.flush();
        return exitCode;
    }
}
