package dev.kindred.engine.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.query.InnerHitsPlan;
import dev.kindred.engine.sort.HitOrder;
import dev.kindred.engine.sort.KnownMatches;
import dev.kindred.engine.sort.NestedBlocks;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.InnerHits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.lucene.search.ScoreMode;

/**
 * The inner hits of one join, for a batch of hits at once. Links or nested blocks lead from the hits to their
 * relatives, and one scorer a segment tests them all, so the cost is that of the families on the page.
 */
final class InnerHitsFetcher {

    private final ShardScope scope;
    private final InnerHitsPlan plan;
    private final HitOrder order;
    private final HitFetcher fetcher;
    private final int from;
    private final int window;

    InnerHitsFetcher(ShardScope scope, InnerHitsPlan plan) {
        InnerHits options = plan.options();
        int size = SearchDefaults.size(options);
        SearchDefaults.checkInnerPage(
                "the inner hits [" + plan.name() + "]",
                options.getFrom(),
                size,
                scope.index().maxInnerResultWindow());
        this.scope = scope;
        this.plan = plan;
        this.order = HitOrder.ofInnerHits(scope.compiler(), options.getSortList(), options.getTrackScores());
        this.fetcher = new HitFetcher(scope, options.getFetch(), plan.inner());
        this.from = options.getFrom();
        this.window = size == 0 ? 0 : from + size;
    }

    String name() {
        return plan.name();
    }

    /** The inner hits of each of some documents, given by reader-wide number in ascending order. */
    List<Hits> fetch(int[] owners) throws IOException {
        int nameBytes = plan.name().getBytes(UTF_8).length;
        for (int i = 0; i < owners.length; i++) {
            scope.admit(nameBytes);
        }
        List<Ranking.Builder> rankings =
                plan.kind() == InnerHitsPlan.Kind.NESTED ? rankObjects(owners) : rankRelatives(owners);
        List<RankedDocument> documents = new ArrayList<>();
        for (Ranking.Builder ranking : rankings) {
            documents.addAll(ranking.getDocumentsList()
                    .subList(Math.min(from, ranking.getDocumentsCount()), ranking.getDocumentsCount()));
        }
        Iterator<Hit> fetched = fetcher.fetch(documents).iterator();
        List<Hits> results = new ArrayList<>(owners.length);
        for (Ranking.Builder ranking : rankings) {
            Hits.Builder hits = Hits.newBuilder().setTotal(ranking.getTotal());
            if (ranking.hasMaxScore()) {
                hits.setMaxScore(ranking.getMaxScore());
            }
            for (int i = from; i < ranking.getDocumentsCount(); i++) {
                hits.addHits(fetched.next());
            }
            results.add(hits.build());
        }
        return results;
    }

    private List<Ranking.Builder> rankRelatives(int[] owners) throws IOException {
        List<Ranking.Builder> rankings = new ArrayList<>(owners.length);
        for (ScoredDocs relatives : relativesOf(owners)) {
            scope.account().checkCancelled();
            KnownMatches matches = new KnownMatches(order, Math.min(window, relatives.size()));
            for (int i = 0; i < relatives.size(); i++) {
                matches.add(relatives.doc(i), relatives.score(i));
            }
            rankings.add(matches.ranking());
        }
        return rankings;
    }

    private List<ScoredDocs> relativesOf(int[] owners) throws IOException {
        Joins joins = new Joins(scope.links(), scope.account());
        if (plan.kind() == InnerHitsPlan.Kind.PARENT) {
            return joins.matchingParents(
                    scope.searcher(), plan.target(), plan.inner().query(), owners);
        }
        String parent = requireNonNull(scope.fields().schema().relations().parentOf(plan.target()));
        return joins.matchingChildren(
                scope.searcher(), new Link(parent, plan.target()), plan.inner().query(), owners);
    }

    private List<Ranking.Builder> rankObjects(int[] owners) throws IOException {
        NestedBlocks blocks = new NestedBlocks(scope.compiler());
        IntArrayList objects = new IntArrayList();
        int[] starts = new int[owners.length];
        int[] ends = new int[owners.length];
        for (int i = 0; i < owners.length; i++) {
            boolean repeated = i > 0 && owners[i] == owners[i - 1];
            starts[i] = repeated ? starts[i - 1] : objects.size();
            if (!repeated) {
                int[] ofOwner = blocks.objectsIn(owners[i], plan.target());
                scope.account().reserve(4L * Integer.BYTES * ofOwner.length, "nested inner hits");
                objects.add(ofOwner);
            }
            ends[i] = objects.size();
        }
        float[] scores = scoresOf(objects.toArray());
        List<Ranking.Builder> rankings = new ArrayList<>(owners.length);
        for (int i = 0; i < owners.length; i++) {
            KnownMatches matches = new KnownMatches(order, Math.min(window, ends[i] - starts[i]));
            for (int position = starts[i]; position < ends[i]; position++) {
                if (!Float.isNaN(scores[position])) {
                    matches.add(objects.get(position), scores[position]);
                }
            }
            rankings.add(matches.ranking());
        }
        return rankings;
    }

    /** NaN for an object that does not match. */
    private float[] scoresOf(int[] objects) throws IOException {
        float[] scores = new float[objects.length];
        Arrays.fill(scores, Float.NaN);
        new MatchDetails(scope, objects)
                .forEachMatch(
                        plan.inner().query(),
                        ScoreMode.COMPLETE,
                        (position, scorer) -> scores[position] = scorer.score());
        return scores;
    }
}
