package dev.kindred.coordinator.security;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Failure;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** The items of a bulk or a multi-request, where one that is forbidden fails alone and the rest go ahead. */
final class ItemPermits<T> {
    private final List<T> allowed = new ArrayList<>();
    private final List<Optional<Failure>> refusals = new ArrayList<>();
    private final List<T> given;

    /** @param check returns the item to pass on, or throws; if it refuses every item, so does this */
    ItemPermits(List<T> given, UnaryOperator<T> check) {
        this.given = given;
        for (T item : given) {
            try {
                allowed.add(check.apply(item));
                refusals.add(Optional.empty());
            } catch (KindredException e) {
                refusals.add(Optional.of(e.failure()));
            }
        }
        if (allowed.isEmpty() && !given.isEmpty()) {
            throw new KindredException(refusals.getFirst().orElseThrow());
        }
    }

    List<T> allowed() {
        return allowed;
    }

    boolean anyRefused() {
        return allowed.size() < given.size();
    }

    /** The results of the allowed items, with the refusals put back in their places. */
    <R> List<R> merge(List<R> results, BiFunction<T, Failure, R> refused) {
        Iterator<R> answers = results.iterator();
        List<R> merged = new ArrayList<>(given.size());
        for (int i = 0; i < given.size(); i++) {
            T item = given.get(i);
            merged.add(
                    refusals.get(i).map(failure -> refused.apply(item, failure)).orElseGet(answers::next));
        }
        return merged;
    }
}
