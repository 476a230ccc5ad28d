package dev.kindred.proto.errors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Status;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StatusesTest {
    @ParameterizedTest
    @EnumSource(value = ErrorCode.class, mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
    void aFailureSurvivesTheWire(ErrorCode code) {
        KindredException sent = new KindredException(code, "the cause").inIndex("fleet");
        assertThat(Statuses.toException(new ExecutionException(Statuses.toStatus(sent)))
                        .failure())
                .isEqualTo(sent.failure());
    }

    @Test
    void aLongReasonIsCutToFitTheTrailers() {
        KindredException received =
                Statuses.toException(Statuses.toStatus(KindredException.illegalArgument("x".repeat(50_000))));
        assertThat(received.reason()).hasSize(1_003).endsWith("...");
    }

    @Test
    void aBrokenConnectionIsAnUnavailableNode() {
        assertThat(Statuses.toException(Status.UNAVAILABLE.asRuntimeException()).code())
                .isEqualTo(ErrorCode.NODE_UNAVAILABLE);
        assertThat(Statuses.toException(Status.UNKNOWN
                                .withCause(new ClosedChannelException())
                                .asRuntimeException())
                        .code())
                .isEqualTo(ErrorCode.NODE_UNAVAILABLE);
    }
}
