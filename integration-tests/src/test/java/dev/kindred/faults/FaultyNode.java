package dev.kindred.faults;

import dev.kindred.testing.processes.NodeProcess;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.Callable;

/** A node that several faults act on at once. It runs whenever none of them holds it down. */
final class FaultyNode {
    private final NodeProcess process;
    private int holds;

    FaultyNode(NodeProcess process) {
        this.process = process;
    }

    NodeProcess process() {
        return process;
    }

    synchronized void checkHasNotExited() {
        if (holds == 0 && !process.isRunning()) {
            throw new IllegalStateException(process + " exited by itself, with code " + process.awaitExit());
        }
    }

    /** Kills the node, and holds it down. */
    synchronized void kill() {
        checkHasNotExited();
        holds++;
        process.kill();
    }

    /** Stops the node with SIGTERM, and holds it down. Other faults go on while it stops. */
    void terminate() {
        synchronized (this) {
            checkHasNotExited();
            resume();
            if (holds++ == 0) {
                process.beginTermination();
            }
        }
        process.awaitExit();
    }

    /** Changes the files of a node that is held down. */
    synchronized <T> T onDisk(Callable<T> change) throws Exception {
        return change.call();
    }

    /** Ends one hold. A node may refuse to start on a failing disk, so it gets a working one. */
    synchronized void release() {
        if (--holds == 0) {
            process.disk().failSyncs(0);
            process.start();
        }
    }

    /** Returns whether the node was running. */
    synchronized boolean pause() {
        checkHasNotExited();
        if (holds == 0) {
            process.pause();
        }
        return holds == 0;
    }

    synchronized void resume() {
        checkHasNotExited();
        if (holds == 0) {
            process.resume();
        }
    }

    /** Returns whether the node had started, without which nothing is done. */
    synchronized boolean failSyncs(int percent) {
        try {
            process.rest(Duration.ofMillis(500)).call("GET", "/");
        } catch (UncheckedIOException e) {
            return false;
        }
        process.disk().failSyncs(percent);
        return true;
    }
}
