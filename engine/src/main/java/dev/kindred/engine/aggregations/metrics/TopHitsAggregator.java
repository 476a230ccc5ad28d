package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Matches;
import dev.kindred.engine.aggregations.execution.PairSet;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.fetch.TopHits;
import dev.kindred.engine.sort.KnownMatches;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.schema.aggregations.metrics.TopHitsSpec;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The {@code top_hits} aggregation. It ranks and fetches one owner at a time, so only one queue is ever held. */
public final class TopHitsAggregator implements Aggregator {
    private final Workspace workspace;
    private final TopHits topHits;
    private final @Nullable Matches scored;
    private PartialAggregation[] partials = new PartialAggregation[0];
    private @Nullable KnownMatches current;
    private int currentOwner;

    public TopHitsAggregator(TopHitsSpec spec, Level level) {
        TopHitsAggregation request = spec.options();
        this.workspace = level.workspace();
        this.topHits = new TopHits(
                workspace.scope(),
                request.getSortList(),
                request.getFetch(),
                request.getFrom(),
                spec.size(),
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
            if (current == null || currentOwner != owner) {
                finishCurrent();
                current = topHits.newBucket();
                currentOwner = owner;
            }
            current.add(doc, scored == null ? 1 : scored.scoreOf(doc));
        });
        finishCurrent();
        byOwner.discard();
        return owner -> partials[owner];
    }

    private void finishCurrent() throws IOException {
        if (current != null) {
            Ranking ranking = topHits.fetch(current);

            workspace.context().account().checkCancelled();
            partials[currentOwner] =
                    PartialAggregation.newBuilder().setTopHits(ranking).build();
        }
    }
}
