package dev.kindred.testing.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A JVM changes files on a simulated disk, and a power cut must leave exactly what it synced. */
class SimulatedDiskIT {
    private Path root;
    private SimulatedDisk disk;
    private Process process;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        root = folder.resolve("root");
        disk = new SimulatedDisk(root, folder.resolve("disk"));
        launch();
    }

    @AfterEach
    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Test
    void contentGoesBackToItsLastSync() throws IOException {
        run("put kept old", "sync kept", "put kept new", "sync kept", "put never text");
        for (String name : new String[] {"appended", "overwritten", "truncated", "replaced", "copied"}) {
            run("put " + name + " synced", "sync " + name);
        }
        run("sync .", "append appended more", "overwrite overwritten 4 longer", "truncate truncated 2");
        run("put replaced x", "transfer kept copied");
        assertThat(files())
                .containsEntry("appended", "syncedmore")
                .containsEntry("overwritten", "synclonger")
                .containsEntry("truncated", "sy")
                .containsEntry("replaced", "x")
                .containsEntry("copied", "newced");

        assertThat(afterPowerCut())
                .isEqualTo(Map.of(
                        "kept", "new",
                        "never", "",
                        "appended", "synced",
                        "overwritten", "synced",
                        "truncated", "synced",
                        "replaced", "synced",
                        "copied", "synced"));
    }

    @Test
    void namesGoBackToTheLastSyncOfTheirFolder() throws IOException {
        run("mkdir a", "mkdir gone", "put gone/file 1", "sync gone/file", "sync gone");
        run("put a/vote 2", "sync a/vote", "put a/deleted 3", "sync a/deleted", "sync a", "sync .");
        run("put a/next 4", "sync a/next", "move a/next a/vote", "delete a/deleted", "move a b");
        run("delete gone/file", "delete gone", "mkdir gone", "put gone/other 5", "sync gone/other", "sync gone");
        assertThat(files()).isEqualTo(Map.of("b/vote", "4", "gone/other", "5"));

        assertThat(afterPowerCut()).isEqualTo(Map.of("a/vote", "2", "a/deleted", "3", "gone/file", "1"));
    }

    @Test
    void aSyncedRenameOfAnUnsyncedFileLeavesItEmpty() throws IOException {
        run("put vote old", "sync vote", "put deleted x", "sync .");
        run("put next new", "move next vote", "delete deleted", "sync .");

        assertThat(afterPowerCut()).isEqualTo(Map.of("vote", ""));
    }

    @Test
    void aRestartSyncsNothing() throws IOException {
        run("put lost one", "put saved two", "sync .");
        kill();
        launch();
        assertThat(files()).isEqualTo(Map.of("lost", "one", "saved", "two"));
        run("sync saved");

        assertThat(afterPowerCut()).isEqualTo(Map.of("lost", "", "saved", "two"));
    }

    @Test
    void aSyncThatFailsOrStallsSavesNothing() throws IOException {
        run("put failed one", "put stalled two", "put released three", "sync .");
        disk.failSyncs(100);
        assertThat(send("sync failed").readLine()).contains("Input/output error");
        disk.failSyncs(0);
        disk.delaySyncs(SimulatedDisk.STALLED);
        BufferedReader answers = send("sync released");
        disk.delaySyncs(Duration.ZERO);
        assertThat(answers.readLine()).isEqualTo("done");
        disk.delaySyncs(SimulatedDisk.STALLED);
        run("begin-sync stalled");

        assertThat(afterPowerCut()).isEqualTo(Map.of("failed", "", "stalled", "", "released", "three"));
    }

    @Test
    void aCutDuringWriteBackKeepsAPrefixThatEndsAtAWriteOrASector() throws IOException {
        String whole = "s".repeat(100) + "a".repeat(900) + "b".repeat(900);
        for (int i = 0; i < 100; i++) {
            run("put " + i + " " + whole.substring(0, 100), "sync " + i);
            run("append " + i + " " + whole.substring(100, 1000), "append " + i + " " + whole.substring(1000));
        }
        run("sync .");
        kill();
        disk.cutPowerDuringWriteBack(new Random(1));

        Set<Integer> lengths = new HashSet<>();
        assertThat(files()).hasSize(100).allSatisfy((name, content) -> {
            assertThat(whole).startsWith(content);
            lengths.add(content.length());
        });
        assertThat(lengths).containsExactlyInAnyOrder(100, 512, 1000, 1024, 1536, 1900);
    }

    private void launch() throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        FileUser.class.getName(),
                        root.toString())
                .redirectErrorStream(true);
        builder.environment().putAll(disk.attach());
        process = builder.start();
    }

    private void run(String... commands) throws IOException {
        for (String command : commands) {
            assertThat(send(command).readLine()).as(command).isEqualTo("done");
        }
    }

    private BufferedReader send(String command) throws IOException {
        process.outputWriter(UTF_8).append(command).append('\n').flush();
        return process.inputReader(UTF_8);
    }

    private Map<String, String> afterPowerCut() throws IOException {
        kill();
        disk.cutPower();
        return files();
    }

    private Map<String, String> files() throws IOException {
        Map<String, String> contents = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                contents.put(root.relativize(file).toString(), Files.readString(file));
            }
        }
        return contents;
    }

    /** The process under test. It carries out one command a line, through the JDK's several ways to a file. */
    static final class FileUser {
        private FileUser() {}

        public static void main(String[] arguments) throws IOException {
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                System.out.println(attempt(Path.of(arguments[0]), line.split(" ", -1)));
            }
        }

        private static String attempt(Path root, String... words) {
            try {
                carryOut(root, words);
                return "done";
            } catch (IOException e) {
                return e.toString();
            }
        }

        private static void carryOut(Path root, String[] words) throws IOException {
            Path path = root.resolve(words[1]);
            switch (words[0]) {
                case "put" -> Files.writeString(path, words[2]);
                case "mkdir" -> Files.createDirectory(path);
                case "delete" -> Files.delete(path);
                case "move" -> Files.move(path, root.resolve(words[2]), StandardCopyOption.ATOMIC_MOVE);
                case "begin-sync" -> new Thread(() -> attempt(root, "sync", words[1])).start();
                case "append" -> {
                    try (FileOutputStream file = new FileOutputStream(path.toFile(), true)) {
                        file.write(words[2].getBytes(UTF_8));
                    }
                }
                case "overwrite" -> {
                    try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
                        file.write(ByteBuffer.wrap(words[3].getBytes(UTF_8)), Long.parseLong(words[2]));
                    }
                }
                case "truncate" -> {
                    try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
                        file.truncate(Long.parseLong(words[2]));
                    }
                }
                case "transfer" -> {
                    try (FileChannel from = FileChannel.open(path);
                            FileChannel to = FileChannel.open(root.resolve(words[2]), StandardOpenOption.WRITE)) {
                        from.transferTo(0, from.size(), to);
                    }
                }
                case "sync" -> {
                    try (FileChannel file = FileChannel.open(path)) {
                        file.force(true);
                    }
                }
                default -> throw new IllegalArgumentException(words[0]);
            }
        }
    }
}
