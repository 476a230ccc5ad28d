package dev.kindred.engine.aggregations;

import dev.kindred.engine.fetch.TopHits;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.routing.aggregations.Requests;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.jspecify.annotations.Nullable;

/** The {@code top_hits} aggregation. It ranks and fetches one owner at a time, so only one queue is ever held. */
final class TopHitsAggregator implements Aggregator {
    private final Workspace workspace;
    private final TopHits topHits;
    private final @Nullable Matches scored;
    private PartialAggregation[] partials = new PartialAggregation[0];
    private @Nullable OwnerHits current;

    TopHitsAggregator(TopHitsAggregation request, Level level) {
        this.workspace = level.workspace();
        this.topHits = new TopHits(
                workspace.scope(),
                request.getSortList(),
                request.getFetch(),
                request.getFrom(),
                Requests.sizeOf(request),
                request.getTrackScores());
        this.scored = topHits.needsScores() ? level.scored() : null;
        if (scored != null) {
            scored.keepScores();
        }
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        PairSet byOwner = new PairSet(workspace, owners.count(), workspace.maxDoc());
        owners.visit(segment -> (doc, owner) -> byOwner.add(owner, segment.docBase + doc));
        partials = new PartialAggregation[workspace.reserveArray(owners.count(), Long.BYTES)];
        Arrays.fill(partials, PartialAggregation.getDefaultInstance());
        byOwner.forEach((owner, doc) -> {
            if (current == null || current.owner != owner) {
                finishCurrent();
                current = new OwnerHits(owner);
            }
            current.bySegment.accept(doc, owner);
        });
        finishCurrent();
        byOwner.discard();
        return owner -> partials[owner];
    }

    private void finishCurrent() throws IOException {
        if (current != null) {
            Ranking ranking = current.collector.finish();

            workspace.context().account().checkCancelled();
            partials[current.owner] =
                    PartialAggregation.newBuilder().setTopHits(ranking).build();
        }
    }

    /** Feeds the documents of one owner to a collector, as a scorer would. */
    private final class OwnerHits extends Scorable {
        private final int owner;
        private final TopHits.Bucket collector = topHits.newCollector();
        private final BySegment bySegment = new BySegment(workspace.segments(), this::open);
        private int shardDoc;

        OwnerHits(int owner) throws IOException {
            this.owner = owner;
        }

        @Override
        public float score() {
            return scored == null ? 1 : scored.scoreOf(shardDoc);
        }

        private Members.Sink open(LeafReaderContext segment) throws IOException {
            LeafCollector leaf = collector.getLeafCollector(segment);
            leaf.setScorer(this);
            return (doc, bucket) -> {
                shardDoc = segment.docBase + doc;
                leaf.collect(doc);
            };
        }
    }
}
