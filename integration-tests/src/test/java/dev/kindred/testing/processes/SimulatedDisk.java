package dev.kindred.testing.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Suppliers;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.io.Resources;
import dev.kindred.testing.processes.DiskJournal.Change;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The disk under one folder, whose syncs can be slow or fail, and which loses what was not synced when its power is cut.
 * It needs Linux and {@code cc}.
 *
 * <p>It grants only what POSIX does: a file's sync saves its content, and only its folder's sync saves its name. Nothing
 * is written back by itself, however long ago or by whichever process it was written. What a failed sync should have
 * saved stays unsynced, and a later sync saves it.
 */
public final class SimulatedDisk {
    /** A delay that lasts until the test sets another. */
    public static final Duration STALLED = Duration.ofDays(1);

    private static final Supplier<Path> LIBRARY = Suppliers.memoize(SimulatedDisk::compile);

    private final Path root;
    private final Path folder;
    private final List<Path> journals = new ArrayList<>();
    private Duration syncDelay = Duration.ZERO;
    private int failingPercent;

    /** @param folder for the simulation's own files, on the same file system as the root and outside it */
    SimulatedDisk(Path root, Path folder) {
        try {
            this.root = Files.createDirectories(root).toRealPath();
            this.folder = Files.createDirectories(folder).toRealPath();
            Files.createDirectories(trash());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        publishSyncs();
    }

    /** Also applies to the syncs that are waiting. */
    public synchronized void delaySyncs(Duration delay) {
        syncDelay = delay;
        publishSyncs();
    }

    /** Makes a share of the syncs end in EIO. */
    public synchronized void failSyncs(int percent) {
        failingPercent = percent;
        publishSyncs();
    }

    /** Drops everything that was not synced. The process must have ended. */
    public void cutPower() {
        lose(unsynced -> unsynced);
    }

    /** Drops a random end of what each file and each folder had not synced. The process must have ended. */
    public void cutPowerDuringWriteBack(Random random) {
        lose(unsynced -> PowerCut.randomSuffixes(unsynced, random));
    }

    /** Makes everything durable. Call it once the process has ended, before changing its files from outside. */
    public synchronized void writeBack() {
        try {
            for (Path journal : journals) {
                Files.delete(journal);
            }
            journals.clear();
            MoreFiles.deleteDirectoryContents(trash(), RecursiveDeleteOption.ALLOW_INSECURE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The environment that puts one more run of a process on this disk. */
    synchronized Map<String, String> attach() throws IOException {
        journals.add(Files.createFile(folder.resolve("journal-" + journals.size())));
        return Map.of(
                "LD_PRELOAD", LIBRARY.get().toString(),
                "DISK_ROOT", root.toString(),
                "DISK_JOURNAL", journals.getLast().toString(),
                "DISK_TRASH", trash().toString(),
                "DISK_SYNCS", folder.resolve("syncs").toString());
    }

    private synchronized void lose(UnaryOperator<List<Change>> choice) {
        try {
            new PowerCut(Files.createDirectories(root), trash()).undo(choice.apply(DiskJournal.unsynced(journals)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        writeBack();
    }

    private Path trash() {
        return folder.resolve("trash");
    }

    private void publishSyncs() {
        try {
            Path next = Files.writeString(folder.resolve("syncs.next"), syncDelay.toMillis() + " " + failingPercent);
            Files.move(next, folder.resolve("syncs"), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path compile() {
        try {
            Path library = Files.createTempFile("kindred-disk", ".so");
            library.toFile().deleteOnExit();
            Process compiler = new ProcessBuilder("cc", "-O2", "-shared", "-fPIC", "-o", library.toString(), "-xc", "-")
                    .redirectErrorStream(true)
                    .start();
            try (OutputStream source = compiler.getOutputStream()) {
                Resources.copy(Resources.getResource("processes/disk.c"), source);
            }
            String output = new String(compiler.getInputStream().readAllBytes(), UTF_8);
            assertThat(compiler.onExit().join().exitValue()).as(output).isZero();
            return library;
        } catch (IOException e) {
            throw new UncheckedIOException("a simulated disk needs the C compiler cc", e);
        }
    }
}
