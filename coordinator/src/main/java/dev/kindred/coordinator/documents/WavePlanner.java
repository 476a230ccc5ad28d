package dev.kindred.coordinator.documents;

import dev.kindred.proto.documents.VersionConflicts;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.mapping.Relations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides the shards of as many writes as can be sent together, with the outcome of sending them one at a time. It does
 * no I/O and changes nothing.
 *
 * <p>A wave ends before a write whose place depends on how an earlier one turns out: on whether a move succeeds, or on
 * what a delete takes with it. A bulk that only adds and updates documents is one wave.
 */
final class WavePlanner {
    private final IndexMetadata index;
    private final Relations relations;
    private final DocumentLocations locations;
    private final LaterWrites later;

    private final List<Step> steps = new ArrayList<>();
    private final Map<Key, Planned> planned = new HashMap<>();
    private final Set<Key> givenChildren = new HashSet<>();
    private final Set<Key> refused = new HashSet<>();
    private boolean hasDeletes;
    private boolean hasMoves;

    /** What to do with one write. */
    sealed interface Step permits WriteTarget, Refusal {}

    record Refusal(PendingWrite write, Failure cause) implements Step {}

    /** A document as this wave leaves it. If {@code unsettled}, its shard or routing depends on the write succeeding. */
    private record Planned(WriteTarget placement, String relation, boolean unsettled) {}

    /** Where a parent is, or will be. {@code located} says that only the look-up vouches for it. */
    private record Home(String routing, boolean located) {}

    /** Ends the wave before the write that is being planned. */
    private static final class MustWait extends RuntimeException {
        MustWait() {
            super(null, null, false, false);
        }
    }

    private WavePlanner(IndexMetadata index, DocumentLocations locations, LaterWrites later) {
        this.index = index;
        this.relations = index.schema().relations();
        this.locations = locations;
        this.later = later;
    }

    /** The steps for the first of these writes, and for as many after it as need not wait. */
    static List<Step> plan(
            List<PendingWrite> writes, IndexMetadata index, DocumentLocations locations, LaterWrites later) {
        WavePlanner planner = new WavePlanner(index, locations, later);
        for (PendingWrite write : writes) {
            try {
                planner.steps.add(planner.place(write));
            } catch (KindredException e) {
                planner.steps.add(new Refusal(write, e.failure()));
                planner.refused.add(write.key());
            } catch (MustWait wait) {
                break;
            }
        }
        return planner.steps;
    }

    private WriteTarget place(PendingWrite write) {
        // Until the wave ends, a moved child's old copy would still count for its old parent's policies.
        waitIf(hasMoves && write.request().hasDelete());
        return write.isRouted() ? placeRouted(write) : placeUnrouted(write);
    }

    private WriteTarget placeRouted(PendingWrite write) {
        WriteTarget placement = WriteTarget.direct(write, index);
        Planned before = planned.get(write.key());
        waitIf(before != null && before.unsettled);
        String current = relationOf(before, locations.copyOn(placement.shard(), write.key()));
        DeclaredRelation declared = relationAfter(write, current);
        if (declared.hasParent() && !index.allowsMisrouted()) {
            checkBesideParent(placement, declared);
        }
        return record(placement, declared);
    }

    private void checkBesideParent(WriteTarget placement, DeclaredRelation declared) {
        Key parent = declared.parentKey();
        if (!planned.containsKey(parent) && locations.copyOn(placement.shard(), parent) != null) {
            return;
        }
        Home home = homeOfParent(declared);
        if (home == null || index.shardOf(home.routing) == placement.shard()) {
            return;
        }
        // An earlier write may have put a second copy of the parent elsewhere, or a delete may have removed it.
        waitIf(hasDeletes || planned.containsKey(parent));
        throw new KindredException(
                ErrorCode.MISROUTED,
                "the routing [" + placement.routing() + "] leads away from the parent [" + declared.parentId()
                        + "]; use the routing [" + home.routing + "], or none");
    }

    private WriteTarget placeUnrouted(PendingWrite write) {
        List<LocatedDocument> copies = locations.copiesOf(write.key());
        if (copies.isEmpty() && !write.indexesRoot()) {
            locations.requireEveryShard();
        }
        Planned before = planned.get(write.key());
        if (before != null) {
            WriteTarget last = before.placement;
            waitIf(before.unsettled || copies.stream().anyMatch(copy -> copy.shard() != last.shard()));
        }
        if (write.request().hasIndex()) {
            return placeByFamily(write, write.whole(), copies);
        }
        if (before != null) {
            waitIf(write.changed().hasParent() || write.mayCreate());
            WriteTarget last = before.placement;
            return record(
                    new WriteTarget(write, last.shard(), last.routing(), false, null),
                    relationAfter(write, before.relation));
        }
        // An upsert or a new parent means something else if a cascade removes the document first.
        waitIf(hasDeletes
                && !copies.isEmpty()
                && (write.mayCreate() || write.changed().hasParent()));
        if (copies.isEmpty()) {
            return write.mayCreate() ? placeByFamily(write, write.whole(), copies) : WriteTarget.direct(write, index);
        }
        DeclaredRelation declared =
                relationAfter(write, copies.getFirst().found().getRelation());
        if (declared.hasParent()) {
            return placeByFamily(write, declared, copies);
        }

        LocatedDocument copy = Objects.requireNonNull(
                LocatedDocument.only(copies, write.address().getParent(), index));
        return record(new WriteTarget(write, copy.shard(), copy.found().getRouting(), false, null), declared);
    }

    private WriteTarget placeByFamily(PendingWrite write, DeclaredRelation declared, List<LocatedDocument> copies) {
        String routing = "";
        boolean requireParent = false;
        if (declared.hasParent()) {
            Home home = homeOfParent(declared);
            routing = home == null ? routingOfOrphan(declared) : home.routing;
            // Under a root that is routed by its id, a child lands on the same shard whether or not the root is there.
            requireParent =
                    home != null && home.located && !(hasRootParent(declared) && routing.equals(declared.parentId()));
        }
        int shard = index.shardOf(routing.isEmpty() ? write.key().id() : routing);
        Planned before = planned.get(write.key());
        waitIf(before != null && before.placement.shard() != shard);
        return record(new WriteTarget(write, shard, routing, requireParent, moveOf(write, shard, copies)), declared);
    }

    private WriteTarget.@Nullable Move moveOf(PendingWrite write, int shard, List<LocatedDocument> copies) {
        if (copies.isEmpty() || (copies.size() == 1 && copies.getFirst().shard() == shard)) {
            return null;
        }
        waitIf(hasDeletes || givenChildren.contains(write.key()));
        DocumentWrite request = write.request();
        if (request.getIndex().getCreateOnly()) {
            throw VersionConflicts.exists(
                    write.key().id(), copies.getFirst().found().getVersion());
        }
        WriteStamp required = request.getCondition().getLastWrite();
        if (request.getCondition().hasLastWrite()
                && copies.stream().map(LocatedDocument::stamp).noneMatch(required::equals)) {
            throw VersionConflicts.changed(
                    write.key().id(), required, copies.getFirst().stamp());
        }
        List<LocatedDocument> stale =
                copies.stream().filter(copy -> copy.shard() != shard).toList();
        if (request.hasUpdate() && stale.size() > 1) {
            throw LocatedDocument.ambiguous(copies);
        }
        return new WriteTarget.Move(stale, stale.size() == copies.size());
    }

    /** Null if the parent is neither stored nor anywhere in the bulk. */
    private @Nullable Home homeOfParent(DeclaredRelation declared) {
        Key parent = declared.parentKey();
        String relation = relations.parentOf(declared.relation());
        PendingWrite coming = later.next(parent);
        Planned earlier = planned.get(parent);
        if (earlier != null) {
            waitIf(earlier.unsettled || !earlier.relation.equals(relation));
            waitIf(hasDeletes && coming != null);
            String routing = earlier.placement.routing();
            return new Home(routing.isEmpty() ? parent.id() : routing, hasDeletes);
        }
        waitIf(!locations.isComplete(parent) || refused.contains(parent));
        LocatedDocument stored = LocatedDocument.only(locations.copiesOf(parent), "", index);
        if (stored != null && stored.found().getRelation().equals(relation)) {
            waitIf(hasDeletes && coming != null);
            return new Home(stored.routing(), true);
        }
        if (coming == null || !coming.whole().relation().equals(relation)) {
            return null;
        }
        return comingHome(coming);
    }

    private @Nullable Home comingHome(PendingWrite parent) {
        DeclaredRelation declared = parent.whole();
        if (parent.isRouted() || !declared.hasParent()) {
            return new Home(
                    parent.isRouted()
                            ? parent.address().getRouting()
                            : parent.key().id(),
                    false);
        }
        Home home = homeOfParent(declared);
        if (home == null) {
            return hasRootParent(declared) ? new Home(declared.parentId(), false) : null;
        }
        return new Home(home.routing, false);
    }

    private String routingOfOrphan(DeclaredRelation declared) {
        locations.requireEveryShard();
        if (hasRootParent(declared)) {
            return declared.parentId();
        }
        throw new KindredException(
                ErrorCode.ROUTING_MISSING,
                "the parent [" + declared.parentId() + "] does not exist, so this [" + declared.relation()
                        + "] cannot be placed beside it; index the parent first, or give the family's [routing]");
    }

    private boolean hasRootParent(DeclaredRelation declared) {
        String parent = relations.parentOf(declared.relation());
        return parent != null && relations.isRoot(parent);
    }

    /**
     * The family that a write gives its document, with no parent unless the write names one.
     *
     * @param current the relation that the document has now, or null if it does not exist
     */
    private DeclaredRelation relationAfter(PendingWrite write, @Nullable String current) {
        if (!write.request().hasUpdate() || current == null) {
            return write.whole();
        }
        DeclaredRelation changed = write.changed();
        String relation = changed.relation().isEmpty() ? current : changed.relation();
        return new DeclaredRelation(relation, relations.isRoot(relation) ? null : changed.parent());
    }

    private static @Nullable String relationOf(@Nullable Planned planned, @Nullable LocatedDocument stored) {
        if (planned != null) {
            return planned.relation;
        }
        return stored == null ? null : stored.found().getRelation();
    }

    private WriteTarget record(WriteTarget placement, DeclaredRelation declared) {
        PendingWrite write = placement.write();
        hasDeletes |= write.request().hasDelete();
        hasMoves |= placement.move() != null;
        planned.put(
                write.key(),
                new Planned(placement, declared.relation(), placement.move() != null || reroutes(placement)));
        if (declared.hasParent()) {
            givenChildren.add(declared.parentKey());
        }
        return placement;
    }

    private boolean reroutes(WriteTarget placement) {
        Key key = placement.write().key();
        Planned before = planned.get(key);
        if (before != null) {
            return !before.placement.routing().equals(placement.routing());
        }
        LocatedDocument stored = locations.copyOn(placement.shard(), key);
        return stored != null && !stored.found().getRouting().equals(placement.routing());
    }

    /** The first write of a wave has nothing to wait for. */
    private void waitIf(boolean uncertain) {
        if (uncertain && !steps.isEmpty()) {
            throw new MustWait();
        }
    }
}
