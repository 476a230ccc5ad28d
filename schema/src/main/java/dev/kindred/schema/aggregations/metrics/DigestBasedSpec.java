package dev.kindred.schema.aggregations.metrics;

import com.google.protobuf.ByteString;
import com.tdunning.math.stats.MergingDigest;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDigest;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.NumericMetricSpec;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A metric that is estimated from a t-digest of the values, which is what shards send for it. */
public abstract class DigestBasedSpec extends NumericMetricSpec {
    static final double DEFAULT_COMPRESSION = 100;
    private static final double MAX_COMPRESSION = 10_000;

    private final double compression;

    DigestBasedSpec(Aggregation request, AggregatedField field, double compression) {
        super(request, field);
        this.compression = compression;
    }

    public final double compression() {
        return compression;
    }

    public static PartialDigest toPartial(MergingDigest digest) {
        ByteBuffer bytes = ByteBuffer.allocate(digest.byteSize());
        digest.asBytes(bytes);
        return PartialDigest.newBuilder()
                .setCentroids(ByteString.copyFrom(bytes.flip()))
                .build();
    }

    @Override
    protected void checkOptions() {
        require(
                compression >= 0 && compression <= MAX_COMPRESSION,
                "[compression] must be from 0 to " + (int) MAX_COMPRESSION);
    }

    /** Null if no shard had a value. */
    static @Nullable MergingDigest mergeDigests(List<PartialAggregation> parts) {
        MergingDigest digest = null;
        for (PartialAggregation part : parts) {
            ByteString centroids = part.getDigest().getCentroids();
            if (!centroids.isEmpty()) {
                MergingDigest next = MergingDigest.fromBytes(centroids.asReadOnlyByteBuffer());
                if (digest == null) {
                    digest = next;
                } else {
                    digest.add(next);
                }
            }
        }
        return digest;
    }
}
