package dev.kindred.node.master;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.proto.internal.ClusterRecord;
import dev.kindred.proto.internal.StateChange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class MasterMachineTest {
    private final MasterMachine machine = new MasterMachine();

    @Test
    void ignoresAChangeThatWasDecidedOnAnotherState(@TempDir Path folder) throws IOException {
        machine.open(folder);

        assertThat(machine.apply(change(0, "first"), new LogPosition(1, 1))).isTrue();
        assertThat(machine.apply(change(0, "stale"), new LogPosition(2, 2))).isFalse();
        assertThat(machine.state().cluster().getMasterId()).isEqualTo("first");
        assertThat(machine.hasApplied("stale")).isFalse();
    }

    @Test
    void aSnapshotKeepsTheStateAndTheRequestsThatMadeIt(@TempDir Path folder) throws IOException {
        machine.open(folder);
        machine.apply(change(0, "first"), new LogPosition(1, 1));
        machine.snapshot(new LogPosition(1, 1));
        machine.apply(change(1, "unsaved"), new LogPosition(1, 2));

        assertThat(machine.open(folder)).isEqualTo(new LogPosition(1, 1));
        assertThat(machine.state().version()).isOne();
        assertThat(machine.hasApplied("first")).isTrue();
        assertThat(machine.hasApplied("unsaved")).isFalse();
    }

    @Test
    void noticesAFlippedByteInItsSnapshot(@TempDir Path folder) throws IOException {
        machine.open(folder);
        machine.apply(change(0, "first"), new LogPosition(1, 1));
        machine.snapshot(new LogPosition(1, 1));
        Path file = folder.resolve("cluster-state");
        byte[] bytes = Files.readAllBytes(file);
        bytes[bytes.length / 2] ^= 1;
        Files.write(file, bytes);

        assertThatThrownBy(machine::pinSnapshot).isInstanceOf(DamageException.class);
        assertThatThrownBy(() -> machine.open(folder)).isInstanceOf(DamageException.class);
    }

    private static ByteString change(long baseVersion, String name) {
        return StateChange.newBuilder()
                .setBaseVersion(baseVersion)
                .setVersion(baseVersion + 1)
                .setCluster(ClusterRecord.newBuilder().setMasterId(name))
                .addRequestIds(name)
                .build()
                .toByteString();
    }
}
