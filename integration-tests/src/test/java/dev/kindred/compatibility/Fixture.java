package dev.kindred.compatibility;

import com.google.common.io.MoreFiles;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.testing.Rest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** A data folder and a snapshot repository of one format, unpacked side by side. */
record Fixture(Path folder) {
    static Path archiveOf(int format) {
        return Kept.file("format-" + format + ".zip");
    }

    static Fixture unpack(int format, Path folder) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(archiveOf(format)))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path file = folder.resolve(entry.getName());
                MoreFiles.createParentDirectories(file);
                Files.copy(zip, file);
            }
        }
        return new Fixture(folder);
    }

    void pack(int format) throws IOException {
        MoreFiles.createParentDirectories(archiveOf(format));
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archiveOf(format)));
                Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                zip.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
                Files.copy(file, zip);
            }
        }
    }

    /** Starts a lone node on a data folder of this name, which may be new. */
    Node start(String data) throws IOException {
        return Node.start(new NodeSettings(
                folder.resolve(data),
                "kindred",
                Network.freeLoopbackPorts(),
                NodeSettings.ALL_ROLES,
                List.of(),
                "",
                null,
                List.of(folder.resolve("snapshots"))));
    }

    static Rest restOf(Node node) {
        Rest rest = new Rest("http://" + node.settings().network().httpAddress());
        rest.ok("GET", "/_cluster/health?wait_for_status=green&timeout=100s");
        return rest;
    }
}
