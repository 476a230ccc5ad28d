package dev.kindred.node.snapshots;

import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a sweep of unused blobs from running during a snapshot. It uses marker files, since locks are unreliable on
 * shared file systems. Each first makes its own claim and then looks for the other's, so at least one sees the other: a
 * sweep then stands back, and a snapshot waits.
 *
 * <p>An expired claim is deleted before it is disregarded. A wrong clock can therefore abort work, but not damage it.
 */
record Claims(Path folder) {
    private static final String GARBAGE_NOTE = "garbage";

    HeldClaim take(Claim.Purpose purpose, String subject, byte[] content) throws IOException {
        return new HeldClaim(new Claim(
                Files.write(folder.resolve(Claim.newName(purpose, subject)), content, StandardOpenOption.CREATE_NEW)));
    }

    /** The claim that another node says it has made. */
    Claim named(String name) {
        if (!Claim.NAME.matcher(name).matches()) {
            throw KindredException.illegalArgument("[" + name + "] is not the name of a claim");
        }
        return new Claim(folder.resolve(name));
    }

    /** Lists the claims that have not expired, and changes nothing. */
    List<Claim> live(Claim.Purpose purpose) throws IOException {
        List<Claim> live = new ArrayList<>();
        for (Claim claim : all()) {
            if (claim.purpose() == purpose && claim.isLive()) {
                live.add(claim);
            }
        }
        return live;
    }

    /** Deletes the expired claims and lists the rest, so work that is not listed can no longer finish. */
    List<Claim> expireAndList(Claim.Purpose purpose) throws IOException {
        List<Claim> live = new ArrayList<>();
        for (Claim claim : all()) {
            if (!claim.isLive()) {
                if (Files.deleteIfExists(claim.file())) {
                    noteGarbage();
                }
            } else if (claim.purpose() == purpose) {
                live.add(claim);
            }
        }
        return live;
    }

    /** Records that some blobs may be unused, for the next sweep. */
    void noteGarbage() throws IOException {
        Files.write(Folders.child(folder, GARBAGE_NOTE), new byte[0]);
    }

    boolean hasGarbage() {
        return Files.exists(folder.resolve(GARBAGE_NOTE));
    }

    void forgetGarbage() throws IOException {
        Files.deleteIfExists(folder.resolve(GARBAGE_NOTE));
    }

    private List<Claim> all() throws IOException {
        return Folders.names(folder, Claim.NAME).stream().map(this::named).toList();
    }
}
