package dev.kindred.coordinator.reindex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
    private static final Script.Document ALBUM =
            new Script.Document("album", "007", "", ByteString.copyFromUtf8("{\"n\":2,\"o\":{\"p\":1.50}}"));

    @Test
    void assignmentsSeeThoseBeforeThem() {
        Script.Document result = run("""
                ctx._source.kind = ctx._type; // kept for filters
                ctx._id = ctx._type + ':' + ctx._id; /* then */ ctx._type = "doc";
                ctx._routing = ctx._source.n;
                ctx['_source']['it\\'s'].id = ctx._id""");
        assertThat(List.of(result.type(), result.id(), result.routing())).containsExactly("doc", "album:007", "2");
        assertThat(result.source().toStringUtf8())
                .isEqualTo("{\"n\":2,\"o\":{\"p\":1.50},\"kind\":\"album\",\"it's\":{\"id\":\"album:007\"}}");
    }

    @Test
    void numbersAddUntilTextJoinsIn() {
        assertThat(
                        run("ctx._source.n = ctx._source.n + -5 + 'x' + 1; ctx._source.o = ctx._source.o.p + 1; ctx._source.r = ctx._routing")
                                .source()
                                .toStringUtf8())
                .isEqualTo("{\"n\":\"-3x1\",\"o\":2.5,\"r\":null}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ctx.op = 'delete'",
                "ctx._index = 'x'",
                "if (true) {}",
                "ctx._source.n += 1",
                "ctx._source.n++",
                "ctx._source.remove('n')",
                "ctx._source = 1",
                "ctx._id = params.id",
                "ctx._id = 'open",
                "ctx._id =",
                "ctx._id == 'a'",
                "ctx._id = 'a' ctx._type = 'b'",
                "ctx._source.n = 2 * 3",
                "ctx._source.n = 010",
                "ctx._id = ctx._id.trim()"
            })
    void refusesAnythingElse(String script) {
        assertThatThrownBy(() -> ScriptParser.parse(script))
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.UNSUPPORTED));
    }

    @Test
    void aMissingValueDoesNotBecomeTheWordNull() {
        assertThatThrownBy(() -> run("ctx._id = 'a' + ctx._source.absent")).hasMessageContaining("null or missing");
    }

    @Test
    void doublingIsStopped() {
        assertThatThrownBy(() -> run("ctx._id = ctx._id + ctx._id;".repeat(60)))
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.LIMIT_EXCEEDED));
    }

    private static Script.Document run(String script) {
        return ScriptParser.parse(script).run(ALBUM);
    }
}
