package dev.kindred.coordinator.documents;

import com.google.protobuf.CodedOutputStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchOrBuilder;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ShardCounts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The writes of one request to one shard, cut into batches that are sent one after another. For one thread. */
final class ShardBatches {
    /** Keeps log entries small. A larger document travels alone. */
    private static final int MAX_BATCH_BYTES = 1_000_000;

    private final int shard;
    private final List<ShardWrite> writes;
    private final List<IndexShards.Written> written;

    ShardBatches(int shard, List<ShardWrite> writes) {
        this.shard = shard;
        this.writes = writes;
        this.written = new ArrayList<>(writes.size());
    }

    int shard() {
        return shard;
    }

    boolean isDone() {
        return written.size() == writes.size();
    }

    /** The batch that follows those whose results have come. */
    WriteBatch.Builder next() {
        WriteBatch.Builder batch = WriteBatch.newBuilder();
        long batchBytes = 0;
        for (ShardWrite write : writes.subList(written.size(), writes.size())) {
            if (batchBytes > 0 && batchBytes + write.getSerializedSize() > MAX_BATCH_BYTES) {
                break;
            }
            batch.addWrites(write);
            batchBytes += CodedOutputStream.computeMessageSize(WriteBatch.WRITES_FIELD_NUMBER, write);
        }
        return batch;
    }

    boolean isLast(WriteBatchOrBuilder batch) {
        return written.size() + batch.getWritesCount() == writes.size();
    }

    void succeed(WriteBatchResult result, ShardCounts copies) {
        result.getResultsList().forEach(each -> written.add(new IndexShards.Written(each, copies)));
    }

    /** Fails the batch that was sent, and the later ones, which must not overtake it. */
    void fail(KindredException cause) {
        IndexShards.Written failed = new IndexShards.Written(
                ShardWriteResult.newBuilder().setFailure(cause.failure()).build(), ShardCounts.getDefaultInstance());
        written.addAll(Collections.nCopies(writes.size() - written.size(), failed));
    }

    /** What became of each write, in order. */
    List<IndexShards.Written> results() {
        return written;
    }
}
