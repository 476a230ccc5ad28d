package dev.kindred.node.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** A machine whose state is the list of its commands. */
final class Journal implements ReplicatedMachine<Integer> {
    static final String FILE = "journal";

    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final AtomicInteger faultsLeft = new AtomicInteger();
    private volatile Path file;
    volatile Runnable beforeApply = () -> {};
    private volatile String poison = "";
    volatile boolean maySkip = true;

    List<String> lines() {
        return List.copyOf(lines);
    }

    /** Makes the next command fail once, as a full disk would. */
    void failOnce() {
        faultsLeft.set(1);
    }

    /** Makes one line fail every time, as a bug would. */
    void failOn(String line) {
        poison = line;
    }

    @Override
    public boolean maySkip() {
        return maySkip;
    }

    @Override
    public void skip(ByteString command, LogPosition position) {
        lines.add("skipped " + command.toStringUtf8());
    }

    @Override
    public LogPosition open(Path folder) throws IOException {
        file = folder.resolve(FILE);
        if (!Files.exists(file)) {
            return LogPosition.NONE;
        }
        List<String> stored = Files.readAllLines(file);
        if (!stored.getLast().equals("end")) {
            throw new DamageException("the journal has no end");
        }
        lines.addAll(stored.subList(2, stored.size() - 1));
        return positionOf(stored);
    }

    @Override
    public Integer apply(ByteString command, LogPosition position) throws IOException {
        beforeApply.run();
        lines.add(command.toStringUtf8());
        if (faultsLeft.getAndSet(0) > 0) {
            throw new IOException("no space left on device");
        }
        if (command.toStringUtf8().equals(poison)) {
            throw new PoisonException("a bug", new IllegalStateException());
        }
        return lines.size();
    }

    @Override
    public void snapshot(LogPosition position) throws IOException {
        List<String> stored = new ArrayList<>(List.of(Long.toString(position.term()), Long.toString(position.index())));
        stored.addAll(lines);
        stored.add("end");
        Files.move(Files.write(file.resolveSibling("next"), stored), file, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public PinnedSnapshot pinSnapshot() throws IOException {
        String content = Files.readString(file);
        return new PinnedSnapshot() {

            @Override
            public List<String> files() {
                return List.of(FILE);
            }

            @Override
            public InputStream open(String name) {
                return new ByteArrayInputStream(content.getBytes(UTF_8));
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void close() {
        lines.clear();
    }

    private static LogPosition positionOf(List<String> stored) {
        return new LogPosition(Long.parseLong(stored.get(0)), Long.parseLong(stored.get(1)));
    }
}
