package dev.kindred.schema.aggregations.metrics;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDistinct;
import dev.kindred.proto.v1.CardinalityAggregation;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Counts distinct 64-bit hashes: exactly, in a hash set, up to a threshold, and past it with HyperLogLog. Memory
 * starts at a few words and stops growing at about 16 bytes for each unit of the threshold.
 */
public final class DistinctCounter {
    private static final int DEFAULT_THRESHOLD = 3_000;
    private static final int MAX_THRESHOLD = 40_000;
    /** 16,384 registers give a standard error of 0.8%. */
    private static final int LEAST_INDEX_BITS = 14;

    private static final int OBJECT_BYTES = 64;

    private final int threshold;
    /** Open addressing, with 0 for a free cell. */
    private long[] hashes = new long[4];

    private int size;
    private byte @Nullable [] registers;

    DistinctCounter(CardinalityAggregation request) {
        this.threshold = request.hasPrecisionThreshold()
                ? Math.clamp(request.getPrecisionThreshold(), 0, MAX_THRESHOLD)
                : DEFAULT_THRESHOLD;
    }

    static DistinctCounter merge(CardinalityAggregation request, List<PartialAggregation> parts) {
        DistinctCounter total = new DistinctCounter(request);
        for (PartialAggregation part : parts) {
            PartialDistinct distinct = part.getDistinct();
            for (int i = 0; i < distinct.getHashesCount(); i++) {
                total.add(distinct.getHashes(i));
            }
            ByteString theirs = distinct.getRegisters();
            if (!theirs.isEmpty()) {
                byte[] ours = total.switchToRegisters();
                for (int i = 0; i < ours.length; i++) {
                    ours[i] = (byte) Math.max(ours[i], theirs.byteAt(i));
                }
            }
        }
        return total;
    }

    /** Adds a hash whose bits are all well mixed. */
    public void add(long hash) {
        if (registers != null) {
            observe(registers, hash);
        } else if (insert(hashes, hash == 0 ? 1 : hash)) {
            size++;
            if (size > threshold) {
                switchToRegisters();
            } else if (size * 4 > hashes.length * 3) {
                grow();
            }
        }
    }

    long count() {
        return registers == null ? size : estimate(registers);
    }

    public long heapBytes() {
        return OBJECT_BYTES + (registers == null ? (long) hashes.length * Long.BYTES : registers.length);
    }

    public PartialDistinct toPartial() {
        PartialDistinct.Builder partial = PartialDistinct.newBuilder();
        if (registers != null) {
            partial.setRegisters(ByteString.copyFrom(registers));
        }
        forEachHash(partial::addHashes);
        return partial.build();
    }

    private void grow() {
        long[] larger = new long[hashes.length * 2];
        forEachHash(hash -> insert(larger, hash));
        hashes = larger;
    }

    private byte[] switchToRegisters() {
        if (registers == null) {
            byte[] fresh = new byte[Math.max(1 << LEAST_INDEX_BITS, Integer.highestOneBit(threshold) * 8)];
            forEachHash(hash -> observe(fresh, hash));
            hashes = new long[0];
            registers = fresh;
        }
        return registers;
    }

    private void forEachHash(LongConsumer action) {
        for (long hash : hashes) {
            if (hash != 0) {
                action.accept(hash);
            }
        }
    }

    private static boolean insert(long[] cells, long hash) {
        int mask = cells.length - 1;
        int cell = (int) hash & mask;
        while (cells[cell] != 0 && cells[cell] != hash) {
            cell = (cell + 1) & mask;
        }
        boolean added = cells[cell] == 0;
        cells[cell] = hash;
        return added;
    }

    /** The top bits choose a register, which remembers the longest run of zeros seen in the rest. */
    private static void observe(byte[] registers, long hash) {
        int indexBits = Integer.numberOfTrailingZeros(registers.length);
        int index = (int) (hash >>> (Long.SIZE - indexBits));
        int rank = Long.numberOfLeadingZeros((hash << indexBits) | (1L << (indexBits - 1))) + 1;
        registers[index] = (byte) Math.max(registers[index], rank);
    }

    /** Ertl's improved estimator, which needs no table of biases. Its term for full registers never matters at 64 bits. */
    private static long estimate(byte[] registers) {
        double count = registers.length;
        int empty = 0;
        double sum = 0;
        for (byte rank : registers) {
            if (rank == 0) {
                empty++;
            } else {
                sum += Math.scalb(1.0, -rank);
            }
        }
        return Math.round(count * count / (2 * Math.log(2)) / (sum + count * emptyWeight(empty / count)));
    }

    /** The series x + x^2 + 2 x^4 + 4 x^8 + ... */
    private static double emptyWeight(double emptyShare) {
        double power = emptyShare;
        double sum = emptyShare;
        for (double factor = 1; power > 0 && Double.isFinite(sum); factor *= 2) {
            power *= power;
            sum += power * factor;
        }
        return sum;
    }
}
