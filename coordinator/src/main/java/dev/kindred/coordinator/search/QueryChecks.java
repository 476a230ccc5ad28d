package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardExplainRequest;
import dev.kindred.proto.internal.ShardValidateRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ExplainRequest;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.QueryValidation;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.proto.v1.ValidateQueryRequest;
import dev.kindred.proto.v1.ValidateQueryResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Explains a query on one document, and validates a query against mappings. */
final class QueryChecks {
    private QueryChecks() {}

    static ExplainResponse explain(SearchCall call, ExplainRequest request) {
        SearchTarget target = request.getTarget();
        if (request.getId().isEmpty() || target.getTypesCount() > 1) {
            throw KindredException.illegalArgument("[_explain] takes one id, of at most one type");
        }
        SearchedShards shards = call.shardsOf(target, false);
        if (shards.indices().size() != 1) {
            throw KindredException.illegalArgument(
                    "[_explain] takes one index, but " + target.getIndices().getNamesList() + " names "
                            + shards.indices().size());
        }
        ExplainRequest explain = call.withKeys(request);
        List<SearchedShards.Answer<ExplainResponse>> answers = shards.call(
                shards.all(),
                (shard, stub) -> call.memory()
                        .holdAnswer(stub.explain(ShardExplainRequest.newBuilder()
                                .setView(shard.view())
                                .setExplain(explain)
                                .setNowEpochMillis(call.nowEpochMillis())
                                .build())));
        List<ExplainResponse> found = answers.stream()
                .map(SearchedShards.Answer::value)
                .filter(ExplainResponse::getFound)
                .toList();
        if (found.size() > 1) {
            throw new KindredException(
                    ErrorCode.MISROUTED, "several shards hold the id [" + request.getId() + "]; give a [routing]");
        }
        return found.isEmpty() ? answers.getFirst().value() : found.getFirst();
    }

    static ValidateQueryResponse validate(SearchCall call, ValidateQueryRequest request) {
        Set<String> indices = new HashSet<>();
        SearchedShards shards = call.shardsOf(request.getTarget(), false)
                .narrowedTo(shard ->
                        request.getAllShards() || indices.add(shard.index().uuid()));
        ValidateQueryRequest validate = call.withKeys(request);
        ValidateQueryResponse.Builder response =
                ValidateQueryResponse.newBuilder().setValid(true);
        for (SearchedShards.Answer<QueryValidation> answer : shards.call(
                shards.all(),
                (shard, stub) -> call.memory()
                        .holdAnswer(stub.validate(ShardValidateRequest.newBuilder()
                                .setView(shard.view())
                                .setValidate(validate)
                                .setNowEpochMillis(call.nowEpochMillis())
                                .build())))) {
            response.addValidations(answer.value())
                    .setValid(response.getValid() && !answer.value().hasFailure());
        }
        return response.setShards(shards.counts()).build();
    }
}
