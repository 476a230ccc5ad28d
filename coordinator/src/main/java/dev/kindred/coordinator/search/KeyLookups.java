package dev.kindred.coordinator.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardTermsRequest;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.runtime.memory.RequestShare;
import dev.kindred.schema.source.SourceValues;
import dev.kindred.schema.terms.TermsPacker;
import io.grpc.Channel;
import io.grpc.Context;
import java.util.List;

/** Finds the keys of a {@code terms} look-up: in one document, or in every match of a query on another index. */
final class KeyLookups {
    /** Bounds the recursion: an alias's filter may hold a look-up through an alias, even through itself. */
    private static final int MAX_ALIAS_DEPTH = 4;

    private static final Context.Key<Integer> ALIAS_DEPTH = Context.keyWithDefault("alias-depth", 0);

    private KeyLookups() {}

    static PackedTerms find(SearchCall call, Channel publicApi, TermsLookup lookup) {
        return lookup.hasQuery() ? inMatches(call, lookup) : call.memory().holdKeys(inDocument(publicApi, lookup));
    }

    /** The filter of an alias, with the keys of its look-ups in their place. */
    static Query inAliasFilter(SearchCall call, Query filter) {
        int depth = ALIAS_DEPTH.get();
        if (depth == MAX_ALIAS_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the filters of aliases may look keys up through one another at most " + MAX_ALIAS_DEPTH + " deep");
        }
        Context deeper = Context.current().withValue(ALIAS_DEPTH, depth + 1);
        Context previous = deeper.attach();
        try {
            return call.withKeys(filter);
        } finally {
            deeper.detach(previous);
        }
    }

    private static PackedTerms inMatches(SearchCall call, TermsLookup lookup) {
        SearchTarget.Builder target = SearchTarget.newBuilder();
        target.getIndicesBuilder().addAllNames(Splitter.on(',').split(lookup.getIndex()));
        if (!lookup.getRouting().isEmpty()) {
            target.addRouting(lookup.getRouting());
        }
        SearchedShards shards = call.shardsOf(target.build(), false);
        List<SearchedShards.Answer<PackedTerms>> answers = shards.call(
                shards.all(),
                (shard, stub) -> call.memory()
                        .holdKeys(stub.terms(ShardTermsRequest.newBuilder()
                                .setView(shard.view())
                                .setLookup(lookup)
                                .setNowEpochMillis(call.nowEpochMillis())
                                .build())));
        return TermsPacker.unite(
                answers.stream().map(SearchedShards.Answer::value).toList());
    }

    private static PackedTerms inDocument(Channel publicApi, TermsLookup lookup) {
        GetRequest.Builder get = GetRequest.newBuilder();
        get.getAddressBuilder()
                .setIndex(lookup.getIndex())
                .setType(lookup.getType())
                .setId(lookup.getId())
                .setRouting(lookup.getRouting());
        get.getSourceBuilder().addIncludes(lookup.getPath());
        GetResult document = RequestShare.apart(
                () -> DocumentsGrpc.newBlockingStub(publicApi).get(get.build()));
        TermsPacker keys = new TermsPacker();
        if (document.getFound() && lookup.getPath().equals("_id")) {
            keys.add(lookup.getId());
        } else if (document.getFound()) {
            for (JsonNode value : SourceValues.at(SourceValues.parse(document.getSource()), lookup.getPath())) {
                if (value.isValueNode()) {
                    keys.add(value.asText());
                }
            }
        }
        return keys.finish();
    }
}
