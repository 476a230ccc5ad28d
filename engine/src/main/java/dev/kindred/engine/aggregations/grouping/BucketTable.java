package dev.kindred.engine.aggregations.grouping;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;

/** Numbers the buckets of all owners, from 0, as their keys turn up. */
abstract sealed class BucketTable {
    private BucketTable() {}

    static BucketTable of(int ownerCount, KeySource keys, Workspace workspace) {
        return ownerCount == 1 && keys.isDense() ? new Direct() : hashed(workspace);
    }

    static BucketTable hashed(Workspace workspace) {
        return new Hashed(workspace);
    }

    /** The number of an owner's bucket with a key, which is added if it is new. */
    abstract int bucketOf(int owner, long key);

    abstract int ownerOf(int bucket);

    abstract long keyOf(int bucket);

    abstract int size();

    /** Puts each document in the buckets of its keys. */
    Members.Split splitBy(KeySource keys) {
        return (segment, out) -> {
            Cursor cursor = keys.open(segment);
            return (doc, owner) -> {
                for (int i = 0, count = cursor.load(doc); i < count; i++) {
                    out.accept(doc, bucketOf(owner, cursor.value(i)));
                }
            };
        };
    }

    /** For one owner and dense keys: the key is the number. */
    private static final class Direct extends BucketTable {
        private int size;

        @Override
        int bucketOf(int owner, long key) {
            size = Math.max(size, (int) key + 1);
            return (int) key;
        }

        @Override
        int ownerOf(int bucket) {
            return 0;
        }

        @Override
        long keyOf(int bucket) {
            return bucket;
        }

        @Override
        int size() {
            return size;
        }
    }

    /** Open addressing over parallel arrays, at most half full. */
    private static final class Hashed extends BucketTable {
        private static final int INITIAL_CAPACITY = 16;
        private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

        private final Workspace workspace;
        private int[] owners;
        private long[] keys;
        /** A bucket plus one, or 0 for a free cell. */
        private int[] cells;

        private int size;

        Hashed(Workspace workspace) {
            this.workspace = workspace;
            this.owners = workspace.newInts(INITIAL_CAPACITY);
            this.keys = workspace.newLongs(INITIAL_CAPACITY);
            this.cells = workspace.newInts(2L * INITIAL_CAPACITY);
        }

        @Override
        int bucketOf(int owner, long key) {
            int cell = find(owner, key);
            if (cells[cell] == 0) {
                if (size == keys.length) {
                    grow();
                    cell = find(owner, key);
                }
                owners[size] = owner;
                keys[size] = key;
                cells[cell] = ++size;
            }
            return cells[cell] - 1;
        }

        @Override
        int ownerOf(int bucket) {
            return owners[bucket];
        }

        @Override
        long keyOf(int bucket) {
            return keys[bucket];
        }

        @Override
        int size() {
            return size;
        }

        private int find(int owner, long key) {
            int mask = cells.length - 1;
            int cell = (int) BitMixer.mix64(key + owner * GOLDEN_RATIO) & mask;
            while (cells[cell] != 0 && (keys[cells[cell] - 1] != key || owners[cells[cell] - 1] != owner)) {
                cell = (cell + 1) & mask;
            }
            return cell;
        }

        private void grow() {
            owners = workspace.grow(owners, size);
            keys = workspace.grow(keys, size);
            workspace.release((long) cells.length * Integer.BYTES);
            cells = workspace.newInts(2L * keys.length);
            for (int bucket = 0; bucket < size; bucket++) {
                cells[find(owners[bucket], keys[bucket])] = bucket + 1;
            }
        }
    }
}
