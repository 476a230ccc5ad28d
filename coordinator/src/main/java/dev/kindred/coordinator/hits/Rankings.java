package dev.kindred.coordinator.hits;

import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/** Merges rankings. Documents that tie come in the order of their rankings, so pages never overlap. */
public final class Rankings {
    private Rankings() {}

    /** A document, and the position of its ranking in the list that was merged. */
    public record Placed(int source, RankedDocument document) {}

    /** The best {@code limit} documents of all rankings, with the sum of their totals. */
    public static Ranking merge(List<Ranking> rankings, int limit) {
        Ranking.Builder merged = summarize(rankings);
        best(rankings, limit).forEach(placed -> merged.addDocuments(placed.document()));
        return merged.build();
    }

    /** A page of a ranking whose documents are fetched. */
    public static Hits page(Ranking ranking, int from, int size) {
        Hits.Builder hits = Hits.newBuilder();
        if (ranking.hasTotal()) {
            hits.setTotal(ranking.getTotal());
        }
        if (ranking.hasMaxScore()) {
            hits.setMaxScore(ranking.getMaxScore());
        }
        for (int i = from; i < ranking.getDocumentsCount() && i - from < size; i++) {
            hits.addHits(ranking.getDocuments(i).getHit());
        }
        return hits.build();
    }

    /** The total, the best score and the order of the rankings together, with no documents. */
    public static Ranking.Builder summarize(List<Ranking> rankings) {
        Ranking.Builder summary = Ranking.newBuilder().addAllOrder(orderOf(rankings));
        for (Ranking ranking : rankings) {
            if (ranking.hasTotal()) {
                HitTotal.Builder total = summary.getTotalBuilder();
                total.setValue(total.getValue() + ranking.getTotal().getValue());
                total.setLowerBound(total.getLowerBound() || ranking.getTotal().getLowerBound());
            }
            if (ranking.hasMaxScore() && (!summary.hasMaxScore() || ranking.getMaxScore() > summary.getMaxScore())) {
                summary.setMaxScore(ranking.getMaxScore());
            }
        }
        return summary;
    }

    /** The best {@code limit} documents, best first. Of documents in the same group, only the best is kept. */
    public static List<Placed> best(List<Ranking> rankings, int limit) {
        PriorityQueue<Cursor> heads =
                new PriorityQueue<>(Comparator.comparing(Cursor::document, new DocumentOrder(orderOf(rankings)))
                        .thenComparingInt(cursor -> cursor.source));
        for (int source = 0; source < rankings.size(); source++) {
            if (rankings.get(source).getDocumentsCount() > 0) {
                heads.add(new Cursor(source, rankings.get(source)));
            }
        }
        List<Placed> best = new ArrayList<>();
        Set<Value> groups = new HashSet<>();
        while (best.size() < limit && !heads.isEmpty()) {
            Cursor head = heads.remove();
            RankedDocument document = head.document();
            if (!document.hasGroup() || groups.add(document.getGroup())) {
                best.add(new Placed(head.source, document));
            }
            if (++head.position < head.ranking.getDocumentsCount()) {
                heads.add(head);
            }
        }
        return best;
    }

    /** A ranking with no documents may not know the order. */
    private static List<KeyOrder> orderOf(List<Ranking> rankings) {
        for (Ranking ranking : rankings) {
            if (ranking.getOrderCount() > 0) {
                return ranking.getOrderList();
            }
        }
        return List.of();
    }

    private static final class Cursor {
        private final int source;
        private final Ranking ranking;
        private int position;

        Cursor(int source, Ranking ranking) {
            this.source = source;
            this.ranking = ranking;
        }

        RankedDocument document() {
            return ranking.getDocuments(position);
        }
    }
}
