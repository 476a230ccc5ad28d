package dev.kindred.coordinator.security;

import static dev.kindred.proto.v1.Right.RIGHT_READ;

import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosePointInTimeResponse;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.ExplainRequest;
import dev.kindred.proto.v1.FindShardsRequest;
import dev.kindred.proto.v1.MultiSearchRequest;
import dev.kindred.proto.v1.MultiSearchResponse;
import dev.kindred.proto.v1.MultiSearchResult;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.OpenPointInTimeResponse;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.ValidateQueryRequest;
import java.util.List;

/** The rights needed to search. A scroll or a point in time belongs to the key that opened it. */
final class SearchRights {
    private SearchRights() {}

    static void addTo(RpcPermissions rules) {
        rules.add(
                SearchGrpc.getSearchMethod(),
                (access, request) -> new Permit<>(permitted(access, request), response -> sealed(access, response)));
        rules.add(SearchGrpc.getMultiSearchMethod(), SearchRights::multiSearch);
        rules.narrow(
                SearchGrpc.getCountMethod(),
                RIGHT_READ,
                (CountRequest.Builder request) -> request.getTargetBuilder().getIndicesBuilder());
        rules.narrow(
                SearchGrpc.getExplainMethod(),
                RIGHT_READ,
                (ExplainRequest.Builder request) -> request.getTargetBuilder().getIndicesBuilder());
        rules.narrow(
                SearchGrpc.getValidateQueryMethod(),
                RIGHT_READ,
                (ValidateQueryRequest.Builder request) ->
                        request.getTargetBuilder().getIndicesBuilder());

        rules.narrow(
                SearchGrpc.getFindShardsMethod(),
                RIGHT_READ,
                (FindShardsRequest.Builder request) ->
                        request.getTargetBuilder().getIndicesBuilder());
        rules.add(
                SearchGrpc.getScrollMethod(),
                (access, request) -> new Permit<>(
                        request.toBuilder()
                                .setScrollId(access.caller().unseal(request.getScrollId()))
                                .build(),
                        response -> sealed(access, response)));
        rules.add(
                SearchGrpc.getClearScrollMethod(),
                (access, request) -> Permit.of(request.toBuilder()
                        .clearScrollIds()
                        .addAllScrollIds(ownIds(access, request.getScrollIdsList(), request.getAll()))
                        .build()));
        rules.add(SearchGrpc.getOpenPointInTimeMethod(), SearchRights::openPointInTime);
        rules.add(SearchGrpc.getClosePointInTimeMethod(), SearchRights::closePointInTime);
    }

    private static SearchRequest permitted(Access access, SearchRequest request) {
        access.requireLookups(request);
        SearchRequest.Builder search = request.toBuilder();
        if (request.hasPointInTime()) {
            search.getPointInTimeBuilder()
                    .setId(access.caller().unseal(request.getPointInTime().getId()));
        }
        if (!request.hasPointInTime() || request.getTarget().getIndices().getNamesCount() > 0) {
            access.narrow(RIGHT_READ, search.getTargetBuilder().getIndicesBuilder());
        }
        return search.build();
    }

    private static SearchResponse sealed(Access access, SearchResponse response) {
        return response.toBuilder()
                .setScrollId(access.caller().seal(response.getScrollId()))
                .setPointInTimeId(access.caller().seal(response.getPointInTimeId()))
                .build();
    }

    private static Permit<MultiSearchRequest, MultiSearchResponse> multiSearch(
            Access access, MultiSearchRequest request) {
        ItemPermits<SearchRequest> searches =
                new ItemPermits<>(request.getSearchesList(), search -> permitted(access, search));
        return new Permit<>(
                request.toBuilder()
                        .clearSearches()
                        .addAllSearches(searches.allowed())
                        .build(),
                response -> {
                    List<MultiSearchResult> results = response.getResultsList().stream()
                            .map(result -> result.hasResponse()
                                    ? result.toBuilder()
                                            .setResponse(sealed(access, result.getResponse()))
                                            .build()
                                    : result)
                            .toList();
                    return response.toBuilder()
                            .clearResults()
                            .addAllResults(searches.merge(
                                    results,
                                    (search, failure) -> MultiSearchResult.newBuilder()
                                            .setFailure(failure)
                                            .build()))
                            .build();
                });
    }

    private static Permit<OpenPointInTimeRequest, OpenPointInTimeResponse> openPointInTime(
            Access access, OpenPointInTimeRequest request) {
        OpenPointInTimeRequest.Builder open = request.toBuilder();
        access.narrow(RIGHT_READ, open.getTargetBuilder().getIndicesBuilder());
        return new Permit<>(
                open.build(),
                response -> response.toBuilder()
                        .setId(access.caller().seal(response.getId()))
                        .build());
    }

    private static Permit<ClosePointInTimeRequest, ClosePointInTimeResponse> closePointInTime(
            Access access, ClosePointInTimeRequest request) {
        return new Permit<>(
                request.toBuilder()
                        .clearIds()
                        .addAllIds(ownIds(access, request.getIdsList(), request.getAll()))
                        .build(),
                response -> {
                    ClosePointInTimeResponse.Builder closed = response.toBuilder();
                    closed.getPointsInTimeBuilderList()
                            .forEach(point -> point.setId(access.caller().seal(point.getId())));
                    return closed.build();
                });
    }

    private static List<String> ownIds(Access access, List<String> sealedIds, boolean all) {
        if (all) {
            throw access.caller().forbidden("close everyone's scrolls and points in time");
        }
        return sealedIds.stream().map(access.caller()::unseal).toList();
    }
}
