package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.LogPart;
import dev.kindred.routing.state.FeatureLevels;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartsTest {
    private static final ByteString LARGE = ByteString.copyFromUtf8("abc".repeat(RatisConfig.PART_BYTES));
    private static final ByteString SMALL = ByteString.copyFromUtf8("small");

    private final Parts parts = new Parts();

    @ParameterizedTest
    @ValueSource(ints = {1, RatisConfig.PART_BYTES, RatisConfig.PART_BYTES + 1, 3 * RatisConfig.PART_BYTES})
    void aCommandIsWholeAtItsLastPart(int size) throws IOException {
        assertThat(feed(Parts.split(7, LARGE.substring(0, size)), 1)).containsExactly(LARGE.substring(0, size));
        assertThat(parts.isEmpty()).isTrue();
    }

    @Test
    void aCommandThatIsCutShortIsDropped() throws IOException {
        assertThat(feed(Parts.split(1, LARGE).subList(0, 2), 1)).isEmpty();
        assertThat(parts.isEmpty()).isFalse();
        assertThat(feed(Parts.split(2, SMALL), 1)).containsExactly(SMALL);
    }

    @Test
    void aCommandThatSpansTermsIsDropped() throws IOException {
        List<LogPart> split = Parts.split(1, LARGE);
        feed(split.subList(0, 1), 1);
        assertThat(feed(split.subList(1, 3), 2)).isEmpty();
        assertThat(parts.isEmpty()).isTrue();
    }

    @Test
    void anEmptyCommandIsLoggedButNotApplied() throws IOException {
        assertThat(Parts.split(1, ByteString.EMPTY)).hasSize(1);
        assertThat(feed(Parts.split(1, ByteString.EMPTY), 1)).isEmpty();
    }

    @Test
    void aNewerFormatIsRefused() {
        assertThatThrownBy(() -> parts.add(
                        LogPart.newBuilder().setFormat(FeatureLevels.LATEST + 1).build(), 1))
                .hasMessageContaining("newer Kindred");
    }

    private List<ByteString> feed(List<LogPart> entries, long term) throws IOException {
        List<ByteString> commands = new ArrayList<>();
        for (LogPart part : entries) {
            Optional.ofNullable(parts.add(part, term)).ifPresent(commands::add);
        }
        return commands;
    }
}
