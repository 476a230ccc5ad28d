package dev.kindred.testing.processes;

import dev.kindred.testing.processes.DiskJournal.Change;
import dev.kindred.testing.processes.DiskJournal.Create;
import dev.kindred.testing.processes.DiskJournal.Delete;
import dev.kindred.testing.processes.DiskJournal.Rename;
import dev.kindred.testing.processes.DiskJournal.Write;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Undoes changes to the files of a process that has ended, newest first. */
final class PowerCut {
    private static final int SECTOR_BYTES = 512;

    private final Path root;
    private final Path trash;
    private final Map<Long, Path> paths = new HashMap<>();
    private long discarded;

    PowerCut(Path root, Path trash) {
        this.root = root;
        this.trash = trash;
    }

    /** What is lost if each file and folder got some way through its changes, perhaps to a sector inside a write. */
    static List<Change> randomSuffixes(List<Change> unsynced, Random random) {
        Map<Long, Long> counts = unsynced.stream().collect(Collectors.groupingBy(Change::inode, Collectors.counting()));
        Map<Long, Long> surviving = new HashMap<>();
        List<Change> lost = new ArrayList<>();
        for (Change change : unsynced) {
            long left = surviving.computeIfAbsent(change.inode(), inode -> random.nextLong(counts.get(inode) + 1));
            surviving.put(change.inode(), left - 1);
            if (left <= 0) {
                lost.add(
                        left == 0 && change instanceof Write write && random.nextBoolean()
                                ? randomEnd(write, random)
                                : change);
            }
        }
        return lost;
    }

    void undo(List<Change> lost) throws IOException {
        findPaths();
        // Contents go first, while every file is where it was found.
        for (Change change : lost.reversed()) {
            if (change instanceof Write write) {
                undoWrite(write);
            }
        }
        for (Change change : lost.reversed()) {
            switch (change) {
                case Write write -> {}
                case Create create -> move(pathOf(create.inode(), create.name()), unusedInTrash());
                case Delete delete -> move(inTrash(delete.trashNumber()), pathOf(delete.inode(), delete.name()));
                case Rename rename -> undoRename(rename);
            }
        }
    }

    private static Write randomEnd(Write write, Random random) {
        long end = write.offset() + (write.length() > 0 ? random.nextLong(write.length()) : 0);
        long keptBytes = end - end % SECTOR_BYTES - write.offset();
        if (keptBytes <= 0) {
            return write;
        }
        return new Write(
                write.inode(),
                write.offset() + keptBytes,
                Math.max(write.oldSize(), write.offset() + keptBytes),
                write.length() - keptBytes,
                write.oldBytes()
                        .substring((int) Math.min(keptBytes, write.oldBytes().size())));
    }

    private void undoWrite(Write write) throws IOException {
        try (RandomAccessFile file =
                new RandomAccessFile(pathOf(write.inode(), "").toFile(), "rw")) {
            file.seek(write.offset());
            file.write(write.oldBytes().toByteArray());
            // The part of a torn write that survives may never have been written.
            file.setLength(Math.min(file.length(), write.oldSize()));
        }
    }

    private void undoRename(Rename rename) throws IOException {
        Path renamed = pathOf(rename.inode(), rename.name());
        if (Files.exists(renamed) && inodeOf(renamed) == rename.moved()) {
            move(renamed, pathOf(rename.oldFolder(), rename.oldName()));
            move(inTrash(rename.trashNumber()), renamed);
        }
    }

    /** Does nothing for a change that was journalled, and then failed or was overtaken by a kill. */
    private void move(Path from, Path to) throws IOException {
        if (Files.exists(from) && !Files.exists(to)) {
            Files.move(from, to);
            if (Files.isDirectory(to)) {
                findPathsIn(to);
            }
        }
    }

    private Path pathOf(long inode, String name) throws IOException {
        Path path = paths.get(inode);
        if (path == null) {
            throw new IOException("inode " + inode + " has left " + root + " by a call that is not simulated");
        }
        return path.resolve(name);
    }

    private Path inTrash(long number) {
        return trash.resolve(Long.toString(number));
    }

    private Path unusedInTrash() {
        return inTrash(- ++discarded);
    }

    private void findPaths() throws IOException {
        findPathsIn(trash);
        findPathsIn(root);
    }

    private void findPathsIn(Path folder) throws IOException {
        try (Stream<Path> found = Files.walk(folder)) {
            for (Path path : found.toList()) {
                paths.put(inodeOf(path), path);
            }
        }
    }

    private static long inodeOf(Path path) throws IOException {
        return (Long) Files.getAttribute(path, "unix:ino");
    }
}
