package dev.kindred.node.snapshots;

import dev.kindred.node.files.FileFaults;
import dev.kindred.node.files.Syncs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotRepository;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.lucene.util.IOFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A repository's folder. Any number of nodes, of any clusters, may use it at once.
 *
 * <pre>
 * snapshots/NAME  a manifest, moved here once all that it names is synced, and never changed
 * blobs/KEY       a Lucene file, shared by every snapshot that has it; see {@link Blobs}
 * claims/         what is being done now; see {@link Claims}
 * </pre>
 */
final class RepositoryFolder {
    private static final Logger LOG = LoggerFactory.getLogger(RepositoryFolder.class);

    private final SnapshotRepository settings;
    private final Path root;
    private final Manifests manifests;
    private final Path blobs;
    private final Claims claims;

    private RepositoryFolder(SnapshotRepository settings, Path root) throws IOException {
        this.settings = settings;
        this.root = root;
        this.manifests = new Manifests(Folders.child(root, "snapshots"));
        this.blobs = Folders.child(root, "blobs");
        this.claims = new Claims(Folders.child(root, "claims"));
    }

    /** Works on a repository, and turns a fault of its files into a failure that names it. */
    static <T> T use(SnapshotPaths paths, SnapshotRepository settings, IOFunction<RepositoryFolder, T> work) {
        try {
            return work.apply(open(paths, settings));
        } catch (IOException e) {
            throw new KindredException(
                    ErrorCode.REPOSITORY_UNUSABLE,
                    "the repository [" + settings.getName() + "] cannot be used: " + FileFaults.describe(e),
                    e);
        }
    }

    static RepositoryFolder open(SnapshotPaths paths, SnapshotRepository settings) throws IOException {
        return new RepositoryFolder(settings, paths.resolve(settings));
    }

    SnapshotRepository settings() {
        return settings;
    }

    Manifests manifests() {
        return manifests;
    }

    Claims claims() {
        return claims;
    }

    Blobs openBlobs() throws IOException {
        return new Blobs(blobs);
    }

    void requireFolder() throws IOException {
        if (!Files.isDirectory(root)) {
            throw new NoSuchFileException(root.toString());
        }
    }

    /** Refuses if the repository is read-only, and else makes the folders that it lacks. */
    void prepareToWrite() throws IOException {
        if (settings.getReadOnly()) {
            throw KindredException.illegalArgument("the repository [" + settings.getName() + "] is read-only");
        }
        for (Path folder : List.of(manifests.folder(), blobs, claims.folder())) {
            Files.createDirectories(folder);
        }
        Syncs.folder(root);
        Syncs.folder(Objects.requireNonNullElse(root.getParent(), root));
    }

    /** Every snapshot that has ended or is running, if its name is wanted. */
    Collection<SnapshotDescription> describe(Predicate<String> wanted) throws IOException {
        requireFolder();
        // Read claims before manifests: a claim becomes a manifest, so the other order could miss both.
        Map<String, SnapshotDescription> byName = new HashMap<>();
        for (Claim claim : claims.live(Claim.Purpose.SNAPSHOT)) {
            if (wanted.test(claim.subject())) {
                byName.put(claim.subject(), Manifests.describeRunning(claim));
            }
        }
        for (String name : manifests.names()) {
            if (wanted.test(name)) {
                manifests.describe(name).ifPresent(description -> byName.put(name, description));
            }
        }
        return byName.values();
    }

    /** Deletes a snapshot, or aborts it if it is running. Its files stay until {@link #sweep}. */
    void delete(String name) throws IOException {
        for (Claim claim : claims.live(Claim.Purpose.SNAPSHOT)) {
            if (claim.subject().equals(name)) {
                claim.revoke();
            }
        }
        manifests.delete(name);
        claims.noteGarbage();
    }

    /**
     * Deletes the blobs that no manifest names, if there may be any. While a snapshot runs this is left to its end, since
     * it may count on any of them. A failure costs only space, and the next sweep tries again.
     */
    void sweep() {
        try {
            if (claims.hasGarbage()) {
                try (HeldClaim held = claims.take(Claim.Purpose.SWEEP, "blobs", new byte[0])) {
                    if (claims.expireAndList(Claim.Purpose.SNAPSHOT).isEmpty()) {
                        sweepUnder(held.claim());
                    }
                }
            }
        } catch (IOException | KindredException e) {
            LOG.warn("The unused files of the repository [{}] stay for now: {}", settings.getName(), e.getMessage());
        }
    }

    private void sweepUnder(Claim claim) throws IOException {
        claims.forgetGarbage();
        try (Blobs stored = openBlobs()) {
            Set<String> unused = stored.names();
            for (String name : manifests.names()) {
                // A manifest that cannot be read throws, and so keeps every blob: it may need any of them.
                manifests
                        .find(name)
                        .ifPresent(
                                manifest -> Manifests.files(manifest).forEach(file -> unused.remove(file.getBlob())));
            }
            for (String blob : unused) {
                claim.check();
                stored.delete(blob);
            }
        } catch (IOException | KindredException e) {
            claims.noteGarbage();
            throw e;
        }
    }
}
