package dev.kindred.proto.searches;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortOrder;
import java.util.List;

/** What a search means by the options that it leaves out. */
public final class SearchDefaults {
    /** The values of {@code track_total_hits} that count every match, and none. */
    public static final int COUNT_ALL = Integer.MAX_VALUE;

    public static final int COUNT_NONE = -1;

    private static final int SIZE = 10;
    private static final int INNER_SIZE = 3;
    private static final int COUNT_UP_TO = 10_000;

    private SearchDefaults() {}

    public static int size(SearchRequest search) {
        return search.hasSize() ? search.getSize() : SIZE;
    }

    public static int size(InnerHits innerHits) {
        return innerHits.hasSize() ? innerHits.getSize() : INNER_SIZE;
    }

    /** How many documents each shard ranks. */
    public static int window(SearchRequest search) {
        return size(search) == 0 ? 0 : search.getFrom() + size(search);
    }

    /** Up to how many matches are counted exactly. A scroll counts them all. */
    public static int countUpTo(SearchRequest search) {
        if (search.hasScrollKeepAliveMillis()) {
            return COUNT_ALL;
        }
        return search.hasTrackTotalHits() ? search.getTrackTotalHits() : COUNT_UP_TO;
    }

    public static boolean isDescending(Sort sort) {
        return sort.getOrder() == SortOrder.SORT_ORDER_DEFAULT
                ? sort.getField().equals("_score")
                : sort.getOrder() == SortOrder.SORT_ORDER_DESC;
    }

    /** Whether the best score comes first, whatever breaks ties. */
    public static boolean leadsWithScore(List<Sort> sorts) {
        return sorts.isEmpty() || (sorts.get(0).getField().equals("_score") && isDescending(sorts.get(0)));
    }

    /** Refuses a page of inner hits or of {@code top_hits} that reaches past the index's limit. */
    public static void checkInnerPage(String owner, int from, int size, int limit) {
        checkPage(owner, from, size, limit, "index.max_inner_result_window");
    }

    /**
     * Refuses a page that reaches too deep.
     *
     * @param owner what asks for the page, as in "the inner hits [answer]"
     * @param setting the index setting that {@code limit} comes from
     */
    public static void checkPage(String owner, int from, int size, int limit, String setting) {
        if (from < 0 || size < 0) {
            throw KindredException.illegalArgument("[" + (from < 0 ? "from" : "size") + "] of " + owner
                    + " cannot be negative, but is " + (from < 0 ? from : size));
        }
        if ((long) from + size > limit) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the result window of " + owner + " is too large: from + size is " + ((long) from + size)
                            + ", and [" + setting + "] allows " + limit
                            + "; search_after and scrolls can page through any number of hits");
        }
    }
}
