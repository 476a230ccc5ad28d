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
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Plans a wave: the writes of a bulk that can be sent together, with the same outcome as if they were sent one at a time.
 * {@link #plan} is a pure function. It does no I/O, changes none of its arguments and throws nothing.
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

    /** A write either gets a step in this wave, or waits for the next. */
    sealed interface Decision permits Step, NextWave {}

    /** What to do with one write. */
    sealed interface Step extends Decision permits WriteTarget, Refusal {}

    record Refusal(PendingWrite write, Failure cause) implements Step {}

    private record NextWave() implements Decision {}

    /**
     * A document as this wave leaves it.
     *
     * @param unsettled where its id leads depends on the write succeeding
     * @param exists false if the wave only updates or deletes it, and no look-up has found it
     */
    private record Planned(WriteTarget target, String relation, boolean unsettled, boolean exists) {}

    /** What is known of a write's parent. */
    private sealed interface Parent {
        /** @param mustBeChecked the parent may be deleted or moved before the child arrives, so the shard must check */
        record At(String routing, boolean mustBeChecked) implements Parent {}

        /** It is neither stored nor anywhere in the bulk. */
        record Missing() implements Parent {}

        /** Its id is stored under several routings. */
        record Ambiguous(List<LocatedDocument> duplicates) implements Parent {}

        /** It depends on an earlier write of this wave. */
        record Unsettled() implements Parent {}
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
            if (!(planner.decide(write) instanceof Step step)) {
                break;
            }
            planner.steps.add(step);
        }
        return planner.steps;
    }

    private Decision decide(PendingWrite write) {
        // A moved child stays on its old shard until the wave ends, where its old parent's delete policy would see it.
        if (mustWait(hasMoves && write.request().hasDelete())) {
            return new NextWave();
        }
        return write.isRouted() ? placeRouted(write) : placeUnrouted(write);
    }

    private Decision placeRouted(PendingWrite write) {
        WriteTarget target = WriteTarget.direct(write, index);
        Planned before = planned.get(write.key());
        if (mustWait(before != null && before.unsettled)) {
            return new NextWave();
        }
        LocatedDocument current = locations.on(target.shard(), write.key());
        if (!index.movesOnRouting() || write.hasFreshId()) {
            DeclaredRelation declared = relationAfter(write, relationOf(before, current));
            return checkRouting(target, declared, () -> accept(target, declared));
        }
        List<LocatedDocument> stored = locations.of(write.key());
        KindredException unanswered = locations.failure();
        if (stored.isEmpty() && !write.indexesRoot() && unanswered != null) {
            return refuse(write, unanswered);
        }
        if (mustWait(before != null && before.target.shard() != target.shard())) {
            return new NextWave();
        }
        boolean isElsewhere = before == null && current == null && !stored.isEmpty();
        boolean mayMove = write.request().hasIndex() || write.changed().hasParent();
        if (isElsewhere && !mayMove) {
            return placeUpdateOrDelete(write, stored);
        }
        if (mustWait(isElsewhere && hasDeletes)) {
            return new NextWave();
        }
        DeclaredRelation declared = relationAfter(write, relationOf(before, isElsewhere ? stored.getFirst() : current));
        return checkRouting(
                target,
                declared,
                () -> mayMove ? placeAt(write, declared, stored, target.routing(), false) : accept(target, declared));
    }

    /** Goes on to place a write unless its routing leads away from its parent. */
    private Decision checkRouting(WriteTarget target, DeclaredRelation declared, Supplier<Decision> place) {
        if (!declared.hasParent() || index.allowsMisrouted()) {
            return place.get();
        }
        Key parent = declared.parentKey();
        if (!planned.containsKey(parent) && locations.on(target.shard(), parent) != null) {
            return place.get();
        }
        return switch (parentOf(declared)) {
            case Parent.Missing missing -> place.get();
            case Parent.At at ->
                index.shardOf(at.routing) == target.shard() ? place.get() : refuseMisrouted(target, declared, at);
            case Parent.Ambiguous ambiguous -> refuseAmbiguous(target.write(), ambiguous.duplicates);
            case Parent.Unsettled unsettled -> new NextWave();
        };
    }

    private Decision refuseMisrouted(WriteTarget target, DeclaredRelation declared, Parent.At parent) {
        // An earlier write may have put the parent on this shard or removed it, or may leave no document to update.
        if (mustWait(hasDeletes
                || planned.containsKey(declared.parentKey())
                || planned.containsKey(target.write().key()))) {
            return new NextWave();
        }
        return refuse(
                target.write(),
                new KindredException(
                        ErrorCode.MISROUTED,
                        "the routing [" + target.routing() + "] leads away from the parent [" + declared.parentId()
                                + "]; use the routing [" + parent.routing + "], or none"));
    }

    private Decision refuseAmbiguous(PendingWrite write, List<LocatedDocument> duplicates) {
        // An earlier delete may cascade to one of them, and an earlier write may leave no document to update.
        return mustWait(hasDeletes || planned.containsKey(write.key()))
                ? new NextWave()
                : refuse(write, LocatedDocument.ambiguous(duplicates));
    }

    private Decision placeUnrouted(PendingWrite write) {
        List<LocatedDocument> stored = locations.of(write.key());
        KindredException unanswered = locations.failure();
        if (stored.isEmpty() && !write.indexesRoot() && unanswered != null) {
            return refuse(write, unanswered);
        }
        Planned before = planned.get(write.key());
        if (mustWait(before != null && before.unsettled)) {
            return new NextWave();
        }
        if (write.request().hasIndex()) {
            return placeByFamily(write, write.whole(), stored);
        }
        if (before == null) {
            return placeUpdateOrDelete(write, stored);
        }
        if (mustWait(write.changed().hasParent() || write.mayCreate())) {
            return new NextWave();
        }
        return accept(
                new WriteTarget(write, before.target.shard(), before.target.routing(), false, null),
                relationAfter(write, before.relation));
    }

    /** For a document that no earlier write of the wave has touched. */
    private Decision placeUpdateOrDelete(PendingWrite write, List<LocatedDocument> stored) {
        if (stored.isEmpty()) {
            return write.mayCreate() ? placeByFamily(write, write.whole(), stored) : WriteTarget.direct(write, index);
        }
        // An upsert or a new parent means something else if a cascade removes the document first.
        if (mustWait(hasDeletes && (write.mayCreate() || write.changed().hasParent()))) {
            return new NextWave();
        }
        DeclaredRelation declared =
                relationAfter(write, stored.getFirst().found().getRelation());
        if (declared.hasParent()) {
            return placeByFamily(write, declared, stored);
        }
        LocatedDocument document = LocatedDocument.pick(stored, write.address().getParent(), index);
        return document == null
                ? refuseAmbiguous(write, stored)
                : accept(
                        new WriteTarget(
                                write, document.shard(), document.found().getRouting(), false, null),
                        declared);
    }

    private Decision placeByFamily(PendingWrite write, DeclaredRelation declared, List<LocatedDocument> stored) {
        if (!declared.hasParent()) {
            return placeAt(write, declared, stored, "", false);
        }
        return switch (parentOf(declared)) {
            case Parent.At at -> {
                // Under a root that is routed by its id, a child lands on the same shard whether or not the root is
                // there.
                boolean needsParent = !(hasRootParent(declared) && at.routing.equals(declared.parentId()));
                yield placeAt(write, declared, stored, at.routing, at.mustBeChecked && needsParent);
            }
            case Parent.Missing missing -> placeOrphan(write, declared, stored);
            case Parent.Ambiguous ambiguous -> refuseAmbiguous(write, ambiguous.duplicates);
            case Parent.Unsettled unsettled -> new NextWave();
        };
    }

    private Decision placeOrphan(PendingWrite write, DeclaredRelation declared, List<LocatedDocument> stored) {
        KindredException unanswered = locations.failure();
        if (unanswered != null) {
            return refuse(write, unanswered);
        }
        if (hasRootParent(declared)) {
            return placeAt(write, declared, stored, declared.parentId(), false);
        }
        return refuse(
                write,
                new KindredException(
                        ErrorCode.ROUTING_MISSING,
                        "the parent [" + declared.parentId() + "] does not exist, so this [" + declared.relation()
                                + "] cannot be placed beside it; index the parent first, or give the family's [routing]"));
    }

    /** Sends a write by a routing, as a move if its document is on another shard now. */
    private Decision placeAt(
            PendingWrite write,
            DeclaredRelation declared,
            List<LocatedDocument> stored,
            String routing,
            boolean requireParent) {
        int shard = index.shardOf(routing.isEmpty() ? write.key().id() : routing);
        Planned before = planned.get(write.key());
        if (mustWait(before != null && before.target.shard() != shard)) {
            return new NextWave();
        }
        if (stored.isEmpty() || (stored.size() == 1 && stored.getFirst().shard() == shard)) {
            return accept(new WriteTarget(write, shard, routing, requireParent, null), declared);
        }
        if (mustWait(hasDeletes || givenChildren.contains(write.key()))) {
            return new NextWave();
        }
        List<LocatedDocument> stale =
                stored.stream().filter(document -> document.shard() != shard).toList();
        KindredException obstacle = obstacleToMove(write, stored, stale);
        if (obstacle != null) {
            return refuse(write, obstacle);
        }
        WriteTarget.Move move = new WriteTarget.Move(stale, stale.size() == stored.size());
        return accept(new WriteTarget(write, shard, routing, requireParent, move), declared);
    }

    /** The new shard has never seen the document, so the write's conditions are checked here. */
    private static @Nullable KindredException obstacleToMove(
            PendingWrite write, List<LocatedDocument> stored, List<LocatedDocument> stale) {
        DocumentWrite request = write.request();
        if (request.getIndex().getCreateOnly()) {
            return VersionConflicts.exists(
                    write.key().id(), stored.getFirst().found().getVersion());
        }
        WriteStamp required = request.getCondition().getLastWrite();
        if (request.getCondition().hasLastWrite()
                && stored.stream().map(LocatedDocument::stamp).noneMatch(required::equals)) {
            return VersionConflicts.changed(
                    write.key().id(), required, stored.getFirst().stamp());
        }
        return request.hasUpdate() && stale.size() > 1 ? LocatedDocument.ambiguous(stored) : null;
    }

    private Parent parentOf(DeclaredRelation declared) {
        Key parent = declared.parentKey();
        String relation = relations.parentOf(declared.relation());
        PendingWrite coming = later.next(parent);
        boolean mayBeReplaced = hasDeletes && coming != null;
        Planned earlier = planned.get(parent);
        if (earlier != null) {
            if (mustWait(earlier.unsettled || !earlier.exists || !earlier.relation.equals(relation) || mayBeReplaced)) {
                return new Parent.Unsettled();
            }
            String routing = earlier.target.routing();
            return new Parent.At(routing.isEmpty() ? parent.id() : routing, hasDeletes);
        }
        if (mustWait(!locations.isComplete(parent) || refused.contains(parent))) {
            return new Parent.Unsettled();
        }
        List<LocatedDocument> stored = locations.of(parent);
        if (stored.size() > 1) {
            return new Parent.Ambiguous(stored);
        }
        if (!stored.isEmpty() && stored.getFirst().found().getRelation().equals(relation)) {
            return mustWait(mayBeReplaced)
                    ? new Parent.Unsettled()
                    : new Parent.At(stored.getFirst().routing(), true);
        }
        return coming != null && coming.whole().relation().equals(relation)
                ? whereItWillGo(coming)
                : new Parent.Missing();
    }

    /** For a parent that comes later in the bulk than its child. */
    private Parent whereItWillGo(PendingWrite parent) {
        DeclaredRelation declared = parent.whole();
        if (parent.isRouted()) {
            return new Parent.At(parent.address().getRouting(), false);
        }
        if (!declared.hasParent()) {
            return new Parent.At(parent.key().id(), false);
        }
        Parent grandparent = parentOf(declared);
        if (grandparent instanceof Parent.At at) {
            return new Parent.At(at.routing, false);
        }
        return grandparent instanceof Parent.Missing && hasRootParent(declared)
                ? new Parent.At(declared.parentId(), false)
                : grandparent;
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

    private WriteTarget accept(WriteTarget target, DeclaredRelation declared) {
        PendingWrite write = target.write();
        hasDeletes |= write.request().hasDelete();
        hasMoves |= target.move() != null;
        Planned before = planned.get(write.key());
        boolean unsettled = target.move() != null || reroutes(target, before) || isStoredElsewhere(target);
        boolean exists = write.mayCreate()
                || (before == null ? locations.on(target.shard(), write.key()) != null : before.exists);
        planned.put(write.key(), new Planned(target, declared.relation(), unsettled, exists));
        if (declared.hasParent()) {
            givenChildren.add(declared.parentKey());
        }
        return target;
    }

    private boolean isStoredElsewhere(WriteTarget target) {
        for (LocatedDocument document : locations.of(target.write().key())) {
            if (document.shard() != target.shard()) {
                return true;
            }
        }
        return false;
    }

    private boolean reroutes(WriteTarget target, @Nullable Planned before) {
        if (before != null) {
            return !before.target.routing().equals(target.routing());
        }
        LocatedDocument stored = locations.on(target.shard(), target.write().key());
        return stored != null && !stored.found().getRouting().equals(target.routing());
    }

    private Refusal refuse(PendingWrite write, KindredException cause) {
        refused.add(write.key());
        return new Refusal(write, cause.failure());
    }

    /** The first write of a wave has nothing to wait for. */
    private boolean mustWait(boolean dependsOnEarlierWrites) {
        return dependsOnEarlierWrites && !steps.isEmpty();
    }
}
