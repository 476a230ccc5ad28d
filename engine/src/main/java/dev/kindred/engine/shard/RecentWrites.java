package dev.kindred.engine.shard;

import dev.kindred.engine.shard.LiveDocuments.Content;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefArray;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.BytesRefHash;
import org.apache.lucene.util.Counter;
import org.jspecify.annotations.Nullable;

/**
 * The documents written since a reader was opened, by key. They are held in a few large arrays, since during a load the
 * collector would otherwise copy half a dozen small objects for each. Not thread-safe.
 */
final class RecentWrites {
    private static final int VERSION = 0;
    private static final int SEQ_NO = 1;
    private static final int TERM = 2;
    private static final int ROUTING = 3;
    private static final int NUMBERS_PER_WRITE = 4;

    /** The cells of the hash table and of the arrays, with the room that they keep for growing. */
    private static final int BYTES_PER_WRITE = 80;

    private static final int BYTES_PER_CONTENT = 100;

    private final BytesRefHash keys = new BytesRefHash();
    private final BytesRefArray routings = new BytesRefArray(Counter.newCounter());
    private final Map<String, String> relationNames = new HashMap<>();
    private final Map<Integer, Content> contents = new HashMap<>();
    private long[] numbers = {};

    /** Null for a document that has been deleted since. */
    private @Nullable String[] relations = {};

    private long memoryBytes;

    /** @param content null if it is not to be kept */
    void put(BytesRef key, DocumentState state, @Nullable Content content) {
        int added = keys.add(key);
        int position = added < 0 ? -added - 1 : added;
        if (position == relations.length) {
            relations = Arrays.copyOf(relations, ArrayUtil.oversize(position + 1, Integer.BYTES));
            numbers = Arrays.copyOf(numbers, relations.length * NUMBERS_PER_WRITE);
        }
        int start = position * NUMBERS_PER_WRITE;
        BytesRef routing = new BytesRef(state.routing());
        numbers[start + VERSION] = state.version();
        numbers[start + SEQ_NO] = state.seqNo();
        numbers[start + TERM] = state.term();
        numbers[start + ROUTING] = routings.append(routing);
        relations[position] = relationNames.computeIfAbsent(state.relation(), name -> name);
        memoryBytes += BYTES_PER_WRITE + key.length + routing.length;
        if (content != null) {
            contents.put(position, content);
            memoryBytes += BYTES_PER_CONTENT + content.source().size();
        } else if (added < 0) {
            contents.remove(position);
        }
    }

    /** Returns whether the key was here. */
    boolean remove(BytesRef key) {
        int position = positionOf(key);
        if (position >= 0) {
            relations[position] = null;
        }
        return position >= 0;
    }

    boolean contains(BytesRef key) {
        return positionOf(key) >= 0;
    }

    @Nullable
    DocumentState stateOf(BytesRef key) {
        int position = positionOf(key);
        if (position < 0) {
            return null;
        }
        int start = position * NUMBERS_PER_WRITE;
        return new DocumentState(
                numbers[start + VERSION],
                numbers[start + SEQ_NO],
                numbers[start + TERM],
                routings.get(new BytesRefBuilder(), (int) numbers[start + ROUTING])
                        .utf8ToString(),
                Objects.requireNonNull(relations[position]));
    }

    /** Null if the key is not here, or its content was not kept. */
    @Nullable
    Content contentOf(BytesRef key) {
        return contents.get(positionOf(key));
    }

    long memoryBytes() {
        return memoryBytes;
    }

    private int positionOf(BytesRef key) {
        int position = keys.find(key);
        return position >= 0 && relations[position] != null ? position : -1;
    }
}
