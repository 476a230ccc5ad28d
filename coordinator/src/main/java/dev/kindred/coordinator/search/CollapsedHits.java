package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Value;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.schema.values.Values;
import java.util.List;

/**
 * Adds its group to each hit of a collapsed search: the value, and any inner hits. A group may lie on every shard, so
 * its inner hits take a search of their own.
 */
final class CollapsedHits {
    private static final int MAX_SEARCHES = 5_000;

    private final SearchCall call;
    private final SearchRequest search;

    CollapsedHits(SearchCall call, SearchRequest search) {
        this.call = call;
        this.search = search;
    }

    List<RankedDocument> addTo(List<RankedDocument> page) {
        List<InnerHits> wanted = search.getCollapse().getInnerHitsList();
        if (wanted.stream().map(InnerHits::getName).distinct().count() < wanted.size()) {
            throw KindredException.illegalArgument("the inner hits of [collapse] must have different names");
        }
        if ((long) page.size() * wanted.size() > MAX_SEARCHES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "[collapse] may ask for at most " + MAX_SEARCHES + " sets of inner hits; lower [size]");
        }
        return wanted.isEmpty() ? page.stream().map(this::withGroup).toList() : Scatter.all(page, this::withGroup);
    }

    private RankedDocument withGroup(RankedDocument document) {
        Hit.Builder hit = document.getHit().toBuilder();
        String field = search.getCollapse().getField();
        if (!Values.isNull(document.getGroup())
                && hit.getFieldsList().stream()
                        .noneMatch(shown -> shown.getName().equals(field))) {
            hit.addFieldsBuilder().setName(field).addValues(document.getGroup());
        }
        for (InnerHits options : search.getCollapse().getInnerHitsList()) {
            Hits hits = Searches.search(call, searchOf(document.getGroup(), options))
                    .getHits();
            hit.addInnerHitsBuilder().setName(options.getName()).setHits(hits);
        }
        return document.toBuilder().setHit(hit).build();
    }

    private SearchRequest searchOf(Value group, InnerHits options) {
        SearchRequest.Builder inGroup = search.toBuilder()
                .clearCollapse()
                .clearAggregations()
                .clearSearchAfter()
                .clearProfile()
                .clearMinScore()
                .clearTerminateAfter()
                .clearSort()
                .addAllSort(options.getSortList())
                .setFrom(options.getFrom())
                .setSize(SearchDefaults.size(options))
                .setTrackScores(options.getTrackScores())
                .setTrackTotalHits(SearchDefaults.COUNT_ALL)
                .setFetch(options.getFetch());
        BoolQuery.Builder bool = BoolQuery.newBuilder();
        if (search.hasQuery()) {
            bool.addMust(search.getQuery());
        }
        String field = search.getCollapse().getField();
        if (Values.isNull(group)) {
            bool.addMustNotBuilder().getExistsBuilder().setField(field);
        } else {
            bool.addFilterBuilder().getTermBuilder().setField(field).setValue(group);
        }
        return inGroup.setQuery(Query.newBuilder().setBool(bool)).build();
    }
}
