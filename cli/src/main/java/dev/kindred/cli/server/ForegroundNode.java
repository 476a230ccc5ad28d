package dev.kindred.cli.server;

import dev.kindred.node.Node;
import dev.kindred.proto.errors.KindredException;

/** Ties a node to the life of the process: it is stopped in good order at exit, on SIGTERM and on Ctrl-C. */
final class ForegroundNode {
    private final Node node;

    ForegroundNode(Node node, Runnable afterStop) {
        this.node = node;
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> {
                            node.close();
                            afterStop.run();
                        },
                        "shutdown"));
    }

    /** Keeps the process alive. It returns only if the node fails beyond repair. */
    KindredException awaitFatalFailure() throws InterruptedException {
        return node.awaitFatalFailure();
    }
}
