package dev.kindred.coordinator.search;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PinnedShard;
import dev.kindred.proto.internal.SearchContextId;
import java.util.Base64;
import java.util.Optional;

/**
 * The ids of scrolls and points in time. An id names the nodes that hold its pinned searchers, so any coordinator can
 * use it.
 */
final class ContextIds {
    private static final int FORMAT = 1;
    private static final int MAX_CHARS = 4 << 20;

    private ContextIds() {}

    static SearchContextId.Builder of(SearchedShards group) {
        SearchContextId.Builder id =
                SearchContextId.newBuilder().setFormat(FORMAT).setPinId(group.pinId());
        for (SearchedShard shard : group.live()) {
            id.addShardsBuilder().setShard(shard.id().toRef()).setNodeId(shard.nodeId());
        }
        return id;
    }

    static String encode(SearchContextId.Builder id) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(id.build().toByteArray());
    }

    static SearchContextId decodeScroll(String text) {
        return decode(text).filter(SearchContextId::hasScroll).orElseThrow(() -> unreadable("a scroll"));
    }

    static SearchContextId decodePointInTime(String text) {
        return decode(text).filter(id -> !id.hasScroll()).orElseThrow(() -> unreadable("a point in time"));
    }

    private static Optional<SearchContextId> decode(String text) {
        if (text.length() > MAX_CHARS) {
            return Optional.empty();
        }
        try {
            return Optional.of(SearchContextId.parseFrom(Base64.getUrlDecoder().decode(text)))
                    .filter(id -> id.getFormat() == FORMAT && !id.getPinId().isEmpty())
                    .filter(id -> id.getShardsList().stream()
                                    .map(PinnedShard::getShard)
                                    .distinct()
                                    .count()
                            == id.getShardsCount());
        } catch (IllegalArgumentException | InvalidProtocolBufferException e) {
            return Optional.empty();
        }
    }

    private static KindredException unreadable(String what) {
        return KindredException.illegalArgument("cannot parse the id: it is not that of " + what);
    }
}
