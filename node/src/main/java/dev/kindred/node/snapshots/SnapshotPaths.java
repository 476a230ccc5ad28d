package dev.kindred.node.snapshots;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.SnapshotRepository;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** The folders that the operator lets this node keep snapshots in. Every use of a repository is checked against them. */
public final class SnapshotPaths {
    private static final int MAX_LOCATION_CHARS = 1_000;

    private final List<Path> roots;

    public SnapshotPaths(List<Path> roots) {
        this.roots = roots.stream().map(Path::toAbsolutePath).toList();
    }

    /** The repository's folder, with no symbolic link in its path. It need not exist yet. */
    Path resolve(SnapshotRepository repository) throws IOException {
        String location = repository.getLocation();
        if (roots.isEmpty()) {
            throw KindredException.illegalArgument(
                    "snapshots need --snapshot-paths on every data node and coordinator, and one of them has none");
        }
        if (location.isBlank() || location.length() > MAX_LOCATION_CHARS) {
            throw KindredException.illegalArgument(
                    "a repository needs a [location] of up to " + MAX_LOCATION_CHARS + " characters");
        }
        Path folder;
        try {
            // Normalizing first drops every "..", so none is left to climb out of a link or a folder yet to be made.
            folder = followLinks(followLinks(roots.getFirst()).resolve(location).normalize());
        } catch (InvalidPathException e) {
            throw KindredException.illegalArgument("the [location] is not a path: " + e.getReason());
        }
        for (Path root : roots) {
            if (folder.startsWith(followLinks(root))) {
                return folder;
            }
        }
        throw KindredException.illegalArgument(
                "the location [" + location + "] leads outside --snapshot-paths " + roots);
    }

    private static Path followLinks(Path path) throws IOException {
        Path existing = path;
        while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
            existing = requireNonNull(existing.getParent());
        }
        return existing.toRealPath().resolve(existing.relativize(path)).normalize();
    }
}
