package dev.kindred.engine.shard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.internal.ShardWrite;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Copies of different versions compare these bytes, so the expected values here must never change. */
class BatchEffectsTest {
    @Test
    void theEffectsOfABatchHaveAFixedEncoding(@TempDir Path folder) throws IOException {
        List<ShardWrite> writes = List.of(
                Farms.index("farm", "farm", ""),
                Farms.index("field", "field", "farm"),
                Farms.index("crop", "crop", "field"),
                Farms.index("other", "{\"n\": 1}"),
                Farms.index("bad", "{\"n\": \"many\"}"),
                Farms.update("other", "{\"n\": 2}"),
                Farms.update("other", "{\"n\": 2}"),
                Farms.delete("farm"),
                Farms.delete("absent"));
        CRC32C effects = new CRC32C();
        try (ShardRuntime runtime = new ShardRuntime(4 << 20);
                Shard shard = Farms.open(folder, runtime)) {
            shard.apply(Farms.batch(1, writes), 1, 7, effects);
        }

        long[][] records = {
            {1, 0, 1, 0, 7, 0},
            {1, 0, 1, 1, 7, 0},
            {1, 0, 1, 2, 7, 0},
            {1, 0, 1, 3, 7, 0},
            {0, 5, 0, 0, 0, 0},
            {2, 0, 2, 4, 7, 7L << 32 | crcOf("{\"n\":2}".getBytes(StandardCharsets.UTF_8))},
            {5, 0, 2, 4, 7, 0},
            {3, 0, 2, 5, 7, 2},
            {4, 0, 1, 6, 7, 0}
        };
        ByteBuffer expected = ByteBuffer.allocate(40 * records.length);
        for (long[] record : records) {
            expected.putInt((int) record[0]).putInt((int) record[1]);
            expected.putLong(record[2]).putLong(record[3]).putLong(record[4]).putLong(record[5]);
        }
        assertThat(effects.getValue()).isEqualTo(crcOf(expected.array())).isEqualTo(3_129_093_255L);
    }

    private static long crcOf(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return crc.getValue();
    }
}
