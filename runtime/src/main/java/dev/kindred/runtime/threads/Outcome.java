package dev.kindred.runtime.threads;

import dev.kindred.proto.errors.KindredException;

/** The result or the failure of one of several calls. */
public sealed interface Outcome<T> {
    record Success<T>(T value) implements Outcome<T> {}

    record Failed<T>(KindredException failure) implements Outcome<T> {}

    /** The value, or else throws the failure. */
    default T orThrow() {
        return switch (this) {
            case Success<T> success -> success.value();
            case Failed<T> failed -> throw failed.failure();
        };
    }
}
