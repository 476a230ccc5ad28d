package dev.kindred.coordinator.search;

import dev.kindred.coordinator.cluster.Scatter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Value;
import java.util.List;

/** The inner hits of a collapsed search. A group may lie on every shard, so each takes a search of its own. */
final class GroupHits {
    private static final int MAX_SEARCHES = 5_000;

    private final SearchCall call;
    private final SearchRequest search;

    GroupHits(SearchCall call, SearchRequest search) {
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
        return Scatter.all(page, document -> {
            RankedDocument.Builder expanded = document.toBuilder();
            for (InnerHits options : wanted) {
                Hits hits = Searches.search(call, searchOf(document.getGroup(), options))
                        .getHits();
                expanded.getHitBuilder()
                        .addInnerHitsBuilder()
                        .setName(options.getName())
                        .setHits(hits);
            }
            return expanded.build();
        });
    }

    private SearchRequest searchOf(Value group, InnerHits options) {
        SearchRequest.Builder inGroup = search.toBuilder()
                .clearCollapse()
                .clearAggregations()
                .clearSearchAfter()
                .clearProfile()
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
        if (group.getKindCase() == Value.KindCase.KIND_NOT_SET) {
            bool.addMustNotBuilder().getExistsBuilder().setField(field);
        } else {
            bool.addFilterBuilder().getTermBuilder().setField(field).setValue(group);
        }
        return inGroup.setQuery(Query.newBuilder().setBool(bool)).build();
    }
}
