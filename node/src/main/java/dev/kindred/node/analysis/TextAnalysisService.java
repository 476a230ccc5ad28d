package dev.kindred.node.analysis;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.engine.documents.TokenListing;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AnalyzeRequest;
import dev.kindred.proto.v1.AnalyzeResponse;
import dev.kindred.proto.v1.TextAnalysisGrpc;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.schema.mapping.IndexSchema;
import io.grpc.stub.StreamObserver;
import java.util.List;

/** Analyzes text on the node that is asked, with the definitions in the cluster state. */
public final class TextAnalysisService extends TextAnalysisGrpc.TextAnalysisImplBase {
    private final Cluster cluster;

    public TextAnalysisService(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public void analyze(AnalyzeRequest request, StreamObserver<AnalyzeResponse> observer) {
        Replies.reply(observer, TokenListing.of(schemaOf(request.getIndex()), request));
    }

    private IndexSchema schemaOf(String index) {
        if (index.isEmpty()) {
            return IndexSchema.EMPTY;
        }
        List<IndexTarget> targets = cluster.state().catalog().resolve(index);
        if (targets.size() != 1) {
            throw KindredException.illegalArgument(
                    "[" + index + "] must stand for one index, but stands for " + targets.size());
        }
        return targets.getFirst().index().schema();
    }
}
