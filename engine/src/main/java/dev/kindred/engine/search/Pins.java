package dev.kindred.engine.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The searchers that a node holds for searches between their phases, for scrolls and for points in time. Thread-safe. */
public final class Pins implements AutoCloseable {
    /** Scrolls and points in time, counted for each shard. Each keeps deleted segments on disk. */
    public static final int MAX_LASTING_PINS = 2_000;

    /** About how many times its serialized size a message takes on the heap. */
    private static final int MESSAGE_EXPANSION = 2;

    private final MemoryBudget budget;
    private final LongSupplier nanoClock;
    private final Map<String, Map<ShardId, Pin>> byId = new HashMap<>();
    private int lasting;
    private boolean closed;

    public Pins(MemoryBudget budget, LongSupplier nanoClock) {
        this.budget = budget;
        this.nanoClock = nanoClock;
    }

    /** Takes a reference of its own to the view, in place of any pin that the view already names. */
    synchronized void put(Pin.Kind kind, SearchView searchView, @Nullable ShardPlan scrollPlan) {
        ShardView view = searchView.view();
        remove(view);
        if (closed) {
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the node is stopping");
        }
        if (kind != Pin.Kind.SEARCH && lasting >= MAX_LASTING_PINS) {
            throw new KindredException(
                    ErrorCode.OVERLOADED,
                    "too many scrolls and points in time: a node holds at most " + MAX_LASTING_PINS
                            + ", counting each shard; clear those that are no longer needed");
        }
        SearchAccount memory = budget.open(Cancellation.NEVER);
        long requestBytes = view.getSerializedSize() + (scrollPlan == null ? 0L : scrollPlan.getSerializedSize());
        memory.reserve(MESSAGE_EXPANSION * requestBytes, "the query of a scroll");
        Pin pin = new Pin(kind, searchView.retain(), scrollPlan, memory);
        pin.keepAliveNanos = TimeUnit.MILLISECONDS.toNanos(view.getKeepAliveMillis());
        pin.expiresAtNanos = nanoClock.getAsLong() + pin.keepAliveNanos;
        lasting += kind == Pin.Kind.SEARCH ? 0 : 1;
        byId.computeIfAbsent(view.getPinId(), id -> new HashMap<>()).put(ShardId.of(view.getShard()), pin);
    }

    /** Opens the pin that a view names. It cannot expire until the result is closed, which restarts its keep-alive. */
    public synchronized OpenShard open(ShardView view) {
        Pin pin = byId.getOrDefault(view.getPinId(), Map.of()).get(ShardId.of(view.getShard()));
        if (pin == null || isExpired(pin)) {
            throw notFound();
        }
        if (view.getKeepAliveMillis() > 0) {
            pin.keepAliveNanos = TimeUnit.MILLISECONDS.toNanos(view.getKeepAliveMillis());
        }
        pin.users++;
        return new OpenShard(this, pin.searchView().retain(), pin);
    }

    /** Wraps a view that is not pinned yet, and takes ownership of it. */
    public OpenShard open(SearchView searchView) {
        return new OpenShard(this, searchView, null);
    }

    synchronized void leave(Pin pin) {
        pin.users--;
        long renewed = nanoClock.getAsLong() + pin.keepAliveNanos;
        // Never shorten the life of a point in time: another search may have asked for a longer keep-alive.
        if (pin.kind() != Pin.Kind.POINT_IN_TIME || renewed - pin.expiresAtNanos > 0) {
            pin.expiresAtNanos = renewed;
        }
    }

    synchronized void remove(ShardView view) {
        ShardId shard = ShardId.of(view.getShard());
        removeFrom(view.getPinId(), (id, pin) -> id.equals(shard));
    }

    /** @return how many pins were released */
    public synchronized int release(ReleaseRequest request) {
        int freed = 0;
        for (String id : request.getPinIdsList()) {
            freed += removeFrom(id, (shard, pin) -> true);
        }
        if (request.getAllScrolls()) {
            freed += removeIf((shard, pin) -> pin.kind() == Pin.Kind.SCROLL);
        }
        if (request.getAllPointsInTime()) {
            freed += removeIf((shard, pin) -> pin.kind() == Pin.Kind.POINT_IN_TIME);
        }
        return freed;
    }

    /** Releases the pins of a shard whose copy has left this node. */
    public synchronized void release(ShardId gone) {
        removeIf((shard, pin) -> shard.equals(gone));
    }

    /** Call this now and then: nothing else frees the pins of a coordinator or a client that has died. */
    public synchronized void releaseExpired() {
        removeIf((shard, pin) -> isExpired(pin));
    }

    public synchronized int count() {
        return byId.values().stream().mapToInt(Map::size).sum();
    }

    @Override
    public synchronized void close() {
        closed = true;
        removeIf((shard, pin) -> true);
    }

    static KindredException notFound() {
        return new KindredException(
                ErrorCode.SEARCH_CONTEXT_NOT_FOUND,
                "no search context found: the scroll or point in time has expired or was cleared, or its shard has moved");
    }

    private boolean isExpired(Pin pin) {
        return pin.users == 0 && nanoClock.getAsLong() - pin.expiresAtNanos > 0;
    }

    private int removeIf(BiPredicate<ShardId, Pin> doomed) {
        int removed = 0;
        for (String id : List.copyOf(byId.keySet())) {
            removed += removeFrom(id, doomed);
        }
        return removed;
    }

    private int removeFrom(String id, BiPredicate<ShardId, Pin> doomed) {
        Map<ShardId, Pin> pins = byId.get(id);
        if (pins == null) {
            return 0;
        }
        List<ShardId> shards = pins.keySet().stream()
                .filter(shard -> doomed.test(shard, requireNonNull(pins.get(shard))))
                .toList();
        for (ShardId shard : shards) {
            Pin pin = requireNonNull(pins.remove(shard));
            lasting -= pin.kind() == Pin.Kind.SEARCH ? 0 : 1;
            pin.close();
        }
        if (pins.isEmpty()) {
            byId.remove(id);
        }
        return shards.size();
    }
}
