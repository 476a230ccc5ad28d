package dev.kindred.proto.errors;

import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import org.jspecify.annotations.Nullable;

/** A failure with a category, and a reason that is fit to show to the caller. */
public final class KindredException extends RuntimeException {
    private final Failure failure;

    public KindredException(ErrorCode code, String reason) {
        this(code, reason, null);
    }

    public KindredException(ErrorCode code, String reason, @Nullable Throwable cause) {
        this(Failure.newBuilder().setCode(code).setReason(reason).build(), cause);
    }

    public KindredException(Failure failure) {
        this(failure, null);
    }

    KindredException(Failure failure, @Nullable Throwable cause) {
        super(failure.getReason(), cause);
        this.failure = failure;
    }

    /** The request is wrong in the way that the reason says. */
    public static KindredException illegalArgument(String reason) {
        return new KindredException(ErrorCode.ILLEGAL_ARGUMENT, reason);
    }

    /** Refuses an option by name, as in {@code unsupported("the [geo_shape] query")}. */
    public static KindredException unsupported(String what) {
        return new KindredException(ErrorCode.UNSUPPORTED, "Kindred does not support " + what);
    }

    /** The same failure, marked as concerning an index. */
    public KindredException inIndex(String index) {
        return new KindredException(failure.toBuilder().setIndex(index).build(), getCause());
    }

    public ErrorCode code() {
        return failure.getCode();
    }

    public String reason() {
        return failure.getReason();
    }

    public Failure failure() {
        return failure;
    }
}
