package dev.kindred.client.errors;

import dev.kindred.proto.v1.Failure;
import java.util.List;

/** Some documents of a call that writes many have failed. The others stay written. Its code is the first failure's. */
public final class IncompleteWriteException extends KindredClientException {
    private final long count;
    private final List<WriteFailure> failures;

    /** Reports {@code count} failures, of which at least the first is listed. */
    public IncompleteWriteException(long count, List<WriteFailure> failures) {
        super(summary(count, failures.get(0)), failures.get(0).error());
        this.count = count;
        this.failures = List.copyOf(failures);
    }

    private static Failure summary(long count, WriteFailure first) {
        return Failure.newBuilder()
                .setCode(first.error().code())
                .setReason(count + " of the writes failed; the first, [" + first.id() + "]: "
                        + first.error().getMessage())
                .build();
    }

    /** How many writes failed. */
    public long count() {
        return count;
    }

    /** The first failures: all of them, unless there are very many. */
    public List<WriteFailure> failures() {
        return failures;
    }
}
