package dev.kindred.limits;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.Failure;
import dev.kindred.rest.RestApi;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.FailureJson;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two ways into a node. For gRPC the dialect is translated here, so the node sees only its messages. */
enum Port {
    REST,
    GRPC;

    private static final Router DIALECT = RestApi.router();
    private static final Pattern FAILED_ITEM = Pattern.compile("\"error\":\\{\"type\":\"(\\w+)\"");
    private static final int SHOWN_CHARS = 1_000;

    /** The answer, with the status and the text of its first failed item if it has one. The text is cut short. */
    Rest.Answer send(NodeProcess node, Call call) {
        Rest.Answer answer = switch (this) {
            case REST -> node.rest().call(call.method(), call.path(), call.body());
            case GRPC -> translate(node.grpc(), call);
        };
        Matcher item = FAILED_ITEM.matcher(answer.text());
        if (answer.status() != 200 || !item.find()) {
            return new Rest.Answer(answer.status(), excerpt(answer.text(), 0));
        }
        int status = switch (item.group(1)) {
            case "rejected_execution_exception" -> 429;
            case "illegal_argument_exception", "mapper_parsing_exception" -> 400;
            default -> 500;
        };
        return new Rest.Answer(status, excerpt(answer.text(), item.start()));
    }

    static Rest.Answer answerOf(RuntimeException thrown) {
        Failure failure = Statuses.toException(thrown).failure();
        return new Rest.Answer(FailureJson.statusOf(failure), failure.getReason());
    }

    private static Rest.Answer translate(Channel channel, Call call) {
        try {
            RestResponse response = DIALECT.call(
                    channel, call.method(), call.path(), call.body().getBytes(UTF_8));
            return new Rest.Answer(response.status(), new String(response.body(), UTF_8));
        } catch (StatusRuntimeException e) {
            return answerOf(e);
        }
    }

    private static String excerpt(String text, int start) {
        return text.substring(start, Math.min(text.length(), start + SHOWN_CHARS));
    }
}
