package dev.kindred.coordinator.search;

import static dev.kindred.proto.errors.KindredException.illegalArgument;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexBoost;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.proto.v1.Slice;
import dev.kindred.routing.catalog.IndexMetadata;
import java.time.Duration;
import java.util.List;

/** Refuses the searches that are wrong whatever the mapping. */
final class SearchRules {
    static final Duration MAX_KEEP_ALIVE = Duration.ofDays(1);
    private static final int MAX_STATS_GROUPS = 100;
    private static final int MAX_STATS_GROUP_CHARS = 100;
    private static final int MAX_SLICES = 1_024;
    private static final int MAX_INDEX_BOOSTS = 1_024;

    private SearchRules() {}

    static void check(SearchRequest search) {
        SearchDefaults.checkPage(
                "the search", search.getFrom(), SearchDefaults.size(search), Integer.MAX_VALUE, "from + size");
        require(search.getTrackTotalHits() >= SearchDefaults.COUNT_NONE, "[track_total_hits] must be -1 or more");
        require(search.getTerminateAfter() >= 0, "[terminate_after] cannot be negative");
        require(search.getTimeoutMillis() >= 0, "[timeout] cannot be negative");
        require(!Float.isNaN(search.getMinScore()), "[min_score] must be a number");
        checkBoosts(search.getIndexBoostsList());
        require(
                search.getStatsGroupsCount() <= MAX_STATS_GROUPS
                        && search.getStatsGroupsList().stream()
                                .allMatch(group -> group.length() <= MAX_STATS_GROUP_CHARS),
                "[stats] may name at most " + MAX_STATS_GROUPS + " groups, each of at most " + MAX_STATS_GROUP_CHARS
                        + " characters");
        if (search.getSearchAfterCount() > 0) {
            checkSearchAfter(search);
        }
        if (search.hasScrollKeepAliveMillis()) {
            checkScroll(search);
        }
        if (search.hasPointInTime()) {
            checkPointInTime(search);
        }
        if (search.hasSlice()) {
            require(
                    search.hasScrollKeepAliveMillis() || search.hasPointInTime(),
                    "[slice] requires a scroll or a point in time");
            checkSlice(search.getSlice());
        }
    }

    static void checkWindow(SearchRequest search, IndexMetadata index) {
        try {
            SearchDefaults.checkPage(
                    "the search",
                    search.getFrom(),
                    SearchDefaults.size(search),
                    index.maxResultWindow(),
                    "index.max_result_window");
            for (InnerHits group : search.getCollapse().getInnerHitsList()) {
                SearchDefaults.checkInnerPage(
                        "the inner hits [" + group.getName() + "]",
                        group.getFrom(),
                        SearchDefaults.size(group),
                        index.maxInnerResultWindow());
            }
        } catch (KindredException e) {
            throw e.inIndex(index.name());
        }
    }

    static long checkKeepAlive(String name, long millis) {
        require(millis > 0, "[" + name + "] must be a time greater than zero, such as 1m");
        if (millis > MAX_KEEP_ALIVE.toMillis()) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[" + name + "] may be at most " + MAX_KEEP_ALIVE.toHours() + "h");
        }
        return millis;
    }

    private static void checkBoosts(List<IndexBoost> boosts) {
        if (boosts.size() > MAX_INDEX_BOOSTS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[indices_boost] may have at most " + MAX_INDEX_BOOSTS + " entries");
        }
        for (IndexBoost boost : boosts) {
            require(
                    Float.isFinite(boost.getBoost()) && Float.compare(boost.getBoost(), 0) >= 0,
                    "[indices_boost] takes finite numbers that are not negative");
        }
    }

    private static void checkSearchAfter(SearchRequest search) {
        require(search.getSortCount() > 0, "[search_after] requires a [sort]");
        require(search.getFrom() == 0, "[from] must be 0 with [search_after]");
        if (search.getSearchAfterCount() != search.getSortCount()) {
            throw illegalArgument("[search_after] has " + search.getSearchAfterCount() + " values, but [sort] has "
                    + search.getSortCount());
        }
        require(
                !search.hasCollapse()
                        || (search.getSortCount() == 1
                                && search.getSort(0)
                                        .getField()
                                        .equals(search.getCollapse().getField())),
                "[collapse] with [search_after] requires a sort by the collapsed field alone");
    }

    private static void checkScroll(SearchRequest search) {
        checkKeepAlive("scroll", search.getScrollKeepAliveMillis());
        require(SearchDefaults.size(search) > 0, "[size] cannot be 0 in a scroll");
        require(search.getFrom() == 0, "[from] cannot be used in a scroll");
        require(search.getSearchAfterCount() == 0, "[search_after] cannot be used in a scroll");
        require(!search.hasCollapse(), "[collapse] cannot be used in a scroll");
        require(!search.hasPointInTime(), "[pit] cannot be used in a scroll");
        require(
                search.getTrackTotalHits() != SearchDefaults.COUNT_NONE,
                "[track_total_hits] cannot be turned off in a scroll");
    }

    private static void checkPointInTime(SearchRequest search) {
        SearchTarget target = search.getTarget();
        require(
                target.getIndices().getNamesCount() == 0
                        && target.getRoutingCount() == 0
                        && target.getPreference().isEmpty(),
                "a point in time fixes the indices, [routing] and [preference], so its searches cannot name them");
        if (search.getPointInTime().hasKeepAliveMillis()) {
            checkKeepAlive("keep_alive", search.getPointInTime().getKeepAliveMillis());
        }
    }

    static void checkSlice(Slice slice) {
        require(slice.getMax() > 1, "[slice.max] must be greater than 1");
        require(slice.getId() >= 0 && slice.getId() < slice.getMax(), "[slice.id] must be from 0 to [slice.max] - 1");
        if (slice.getMax() > MAX_SLICES) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[slice.max] may be at most " + MAX_SLICES);
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw illegalArgument(otherwise);
        }
    }
}
