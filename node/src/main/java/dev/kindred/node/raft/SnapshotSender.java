package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FetchSnapshotRequest;
import dev.kindred.proto.internal.GroupSnapshotsGrpc;
import dev.kindred.proto.internal.SnapshotChunk;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.LuceneVersion;
import dev.kindred.runtime.time.BoundedWait;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;

/** Streams the snapshots of this node's groups to their other members, no faster than those read them. */
final class SnapshotSender extends GroupSnapshotsGrpc.GroupSnapshotsImplBase {
    private static final int CHUNK_BYTES = 256 * 1024;

    /** More would take the disk and the network from writes, and finish no sooner. The others ask again. */
    private static final int MAX_TRANSFERS = 4;

    private static final long READY_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final Function<String, RaftGroup<?>> groups;
    private final Semaphore transfers = new Semaphore(MAX_TRANSFERS);

    @FunctionalInterface
    interface Transfer {
        void send(PinnedSnapshot snapshot, LogEntryProto configuration) throws IOException;
    }

    SnapshotSender(Function<String, RaftGroup<?>> groups) {
        this.groups = groups;
    }

    @Override
    public void fetch(FetchSnapshotRequest request, StreamObserver<SnapshotChunk> observer) {
        RaftGroup<?> group = groups.apply(request.getGroup());
        if (!transfers.tryAcquire()) {
            throw new KindredException(
                    ErrorCode.OVERLOADED, "this node is already sending " + MAX_TRANSFERS + " snapshots");
        }
        try {
            group.sendSnapshot(request.getPart(), (snapshot, configuration) -> {
                snapshot.checkReadableBy(LuceneVersion.parse(request.getLuceneVersion()));
                SnapshotChunk.Builder chunk = SnapshotChunk.newBuilder();
                if (request.getWantsConfiguration()) {
                    chunk.setConfiguration(ByteString.copyFrom(configuration.toByteArray()));
                }
                for (String file : snapshot.files()) {
                    send(snapshot, chunk.setFile(file), (ServerCallStreamObserver<SnapshotChunk>) observer);
                }
            });
        } finally {
            transfers.release();
        }
        observer.onCompleted();
    }

    private static void send(
            PinnedSnapshot snapshot, SnapshotChunk.Builder chunk, ServerCallStreamObserver<SnapshotChunk> observer)
            throws IOException {
        CRC32C checksum = new CRC32C();
        try (InputStream input = new CheckedInputStream(snapshot.open(chunk.getFile()), checksum)) {
            for (boolean last = false; !last; ) {
                byte[] content = input.readNBytes(CHUNK_BYTES);
                last = content.length < CHUNK_BYTES;
                chunk.setContent(UnsafeByteOperations.unsafeWrap(content));
                if (last) {
                    chunk.setChecksum((int) checksum.getValue());
                }
                // gRPC delivers no ready signal while a handler is running.
                while (!observer.isReady()) {
                    BoundedWait.checkCaller();
                    LockSupport.parkNanos(READY_CHECK_NANOS);
                }
                observer.onNext(chunk.build());
                chunk.clearConfiguration().clearChecksum();
            }
        }
    }
}
