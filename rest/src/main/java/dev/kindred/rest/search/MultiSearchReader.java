package dev.kindred.rest.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.TargetJson;
import dev.kindred.runtime.memory.RequestShare;
import java.util.ArrayList;
import java.util.List;

/** Reads the body of {@code _msearch}: for each search, a header line and a body line. */
final class MultiSearchReader {
    /** Each line is bounded like any JSON body; this bounds what all of them become once parsed. */
    private static final int MAX_BODY_BYTES = 16 << 20;

    private static final int MAX_LINES = 20_000;

    /** A flat charge for each search, since JSON this small is not charged while it is parsed. */
    private static final int BYTES_PER_SEARCH = 2_048;

    private final RestRequest request;
    private final SearchTarget defaultTarget;
    private final SearchJson.Style style;

    private record Line(int start, int end) {}

    MultiSearchReader(RestRequest request) {
        this.request = request;
        this.defaultTarget = TargetJson.fromUrl(request);
        this.style = SearchJson.Style.of(request);
    }

    List<SearchJson> read() {
        byte[] body = request.body();
        List<Line> lines = linesOf(body);
        if (lines.isEmpty() || lines.size() % 2 != 0) {
            throw KindredException.illegalArgument(
                    "[_msearch] takes a header line and a body line for each search, but has " + lines.size()
                            + " lines");
        }
        List<SearchJson> searches = new ArrayList<>(lines.size() / 2);
        for (int i = 0; i < lines.size(); i += 2) {
            try {
                RequestShare.reserve(BYTES_PER_SEARCH);
                JsonObject header = parse(body, lines.get(i));
                searches.add(SearchJson.read(parse(body, lines.get(i + 1)), style, search -> apply(header, search)));
            } catch (KindredException e) {
                throw new KindredException(e.code(), "search " + (i / 2 + 1) + " of [_msearch]: " + e.reason(), e);
            }
        }
        return searches;
    }

    private void apply(JsonObject header, SearchRequest.Builder search) {
        SearchParameters.readExecution(request, search);
        SearchTarget.Builder target = defaultTarget.toBuilder();
        IndexSelector.Builder indices = target.getIndicesBuilder();
        header.optional("index", "indices")
                .ifPresent(names -> indices.clearNames().addAllNames(names.asCommaSeparated()));
        header.read("ignore_unavailable", JsonValue::asBoolean, indices::setIgnoreUnavailable);
        header.read("allow_no_indices", JsonValue::asBoolean, allow -> indices.setRequireMatch(!allow));
        header.read("expand_wildcards", RestRequest::readStates, indices::setExpand);
        header.optional("type", "types").ifPresent(types -> target.clearTypes().addAllTypes(types.asCommaSeparated()));
        header.read(
                "routing",
                JsonValue::asCommaSeparated,
                routing -> target.clearRouting().addAllRouting(routing));
        header.read("preference", JsonValue::asString, target::setPreference);
        header.optional("search_type").ifPresent(type -> SearchParameters.setSearchType(search, type));
        header.read("allow_partial_search_results", JsonValue::asBoolean, search::setAllowPartialResults);
        SearchParameters.acceptHints(header);
        header.finish();
        search.setTarget(target);
    }

    private static JsonObject parse(byte[] body, Line line) {
        return Json.parse(body, line.start(), line.end() - line.start()).asObject();
    }

    /** An empty line is an empty header, so blank lines count, except at the end and in place of a body. */
    private static List<Line> linesOf(byte[] body) {
        if (body.length > MAX_BODY_BYTES) {
            throw new KindredException(
                    ErrorCode.REQUEST_TOO_LARGE,
                    "the body of [_msearch] may be at most " + (MAX_BODY_BYTES >> 20) + " MB");
        }
        List<Line> lines = new ArrayList<>();
        boolean headerIsBlank = false;
        for (int start = 0, end = 0; start < body.length; start = ++end) {
            boolean blank = true;
            for (; end < body.length && body[end] != '\n'; end++) {
                blank &= Character.isWhitespace(body[end]);
            }
            if (lines.size() % 2 == 0) {
                headerIsBlank = blank;
            } else if (blank) {
                continue;
            }
            lines.add(new Line(start, end));
            if (lines.size() > MAX_LINES) {
                throw new KindredException(
                        ErrorCode.LIMIT_EXCEEDED, "[_msearch] may hold at most " + MAX_LINES / 2 + " searches");
            }
        }
        if (headerIsBlank && lines.size() % 2 != 0) {
            lines.removeLast();
        }
        return lines;
    }
}
