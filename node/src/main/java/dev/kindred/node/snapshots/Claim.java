package dev.kindred.node.snapshots;

import static java.util.Objects.requireNonNull;

import dev.kindred.node.files.Syncs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.lucene.util.IOUtils;

/** A file named {@code PURPOSE_UUID_SUBJECT} that marks work under way. Whoever deletes it stops the work. */
record Claim(Path file) {
    static final Pattern NAME = Pattern.compile("(SNAPSHOT|SWEEP|CHECK)_[0-9a-f-]{36}_" + Manifests.NAME.pattern());

    /** A claim that has not been renewed for this long was left by a node that died. */
    static final Duration LIFETIME = Duration.ofMinutes(2);

    enum Purpose {
        SNAPSHOT,
        SWEEP,
        CHECK
    }

    static String newName(Purpose purpose, String subject) {
        return purpose + "_" + UUID.randomUUID() + "_" + subject;
    }

    String name() {
        return file.getFileName().toString();
    }

    Purpose purpose() {
        return Purpose.valueOf(name().split("_", 3)[0]);
    }

    String subject() {
        return name().split("_", 3)[2];
    }

    boolean exists() {
        return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    }

    boolean isLive() throws IOException {
        try {
            return Files.getLastModifiedTime(file, LinkOption.NOFOLLOW_LINKS)
                    .toInstant()
                    .plus(LIFETIME)
                    .isAfter(Instant.now());
        } catch (NoSuchFileException e) {
            return false;
        }
    }

    void check() {
        if (!exists()) {
            throw revoked();
        }
    }

    void renew() throws IOException {
        Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
    }

    void revoke() throws IOException {
        Files.deleteIfExists(file);
    }

    /** Turns the claim into a durable file elsewhere. The move is atomic, so it fails if the claim was revoked. */
    void become(Path target, byte[] content) throws IOException {
        try {
            Files.write(file, content, StandardOpenOption.TRUNCATE_EXISTING, LinkOption.NOFOLLOW_LINKS);
            IOUtils.fsync(file, false);
            Files.move(file, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (NoSuchFileException e) {
            check();
            throw e;
        }
        Syncs.folder(requireNonNull(target.getParent()));
    }

    private KindredException revoked() {
        return new KindredException(
                ErrorCode.REPOSITORY_UNUSABLE,
                "the work on [" + subject() + "] was aborted, or the nodes do not share the repository's folder");
    }
}
