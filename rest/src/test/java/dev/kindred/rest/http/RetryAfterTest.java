package dev.kindred.rest.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.RestApi;
import dev.kindred.rest.dialect.Dialect;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real routes, over a cluster that refuses every write. */
class RetryAfterTest {
    @ParameterizedTest
    @CsvSource({
        "/notes/_doc, OVERLOADED, 429, 1",
        "/notes/_doc?pretty, DISK_FULL, 429, 1",
        "/notes/_doc, SHARD_UNAVAILABLE, 503,",
        "/notes/_bulk, OVERLOADED, 200, 1",
        "/notes/_bulk?filter_path=errors, OVERLOADED, 200, 1",
        "/notes/_bulk, SHARD_UNAVAILABLE, 200,"
    })
    void onlyA429OfTheRequestOrOfAnItemSaysWhenToRetry(String path, ErrorCode refusal, int status, String seconds)
            throws IOException, InterruptedException {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        HttpServer.Options options = new HttpServer.Options(
                address,
                null,
                new RequestBudget(200_000, 400_000, HeapPool.unlimited()),
                () -> true,
                Dialect.OPENSEARCH);
        try (HttpServer server = new HttpServer(
                        options, RestApi.router(), new Refusing(new KindredException(refusal, "not now")));
                HttpClient client = HttpClient.newHttpClient()) {
            server.start();
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
                    .header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString(path.contains("_bulk") ? "{\"index\": {}}\n{}\n" : "{}"))
                    .build();
            HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());

            assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
            assertThat(response.headers().firstValue("Retry-After")).isEqualTo(Optional.ofNullable(seconds));
        }
    }

    /** Fails the only item of a bulk, and any other call as a whole. */
    private static final class Refusing extends Channel {
        private final KindredException refusal;

        Refusing(KindredException refusal) {
            this.refusal = refusal;
        }

        @Override
        public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
            return new ClientCall<>() {
                @Override
                public void start(Listener<R> listener, Metadata headers) {
                    if (method.equals(DocumentsGrpc.getBulkMethod())) {
                        BulkResponse.Builder bulk = BulkResponse.newBuilder().setErrors(true);
                        bulk.addResultsBuilder().setFailure(refusal.failure());
                        listener.onMessage(
                                method.parseResponse(bulk.build().toByteString().newInput()));
                        listener.onClose(Status.OK, new Metadata());
                    } else {
                        StatusRuntimeException failure = Statuses.toStatus(refusal);
                        listener.onClose(failure.getStatus(), failure.getTrailers());
                    }
                }

                @Override
                public void request(int messages) {}

                @Override
                public void cancel(String message, Throwable cause) {}

                @Override
                public void halfClose() {}

                @Override
                public void sendMessage(Q message) {}
            };
        }

        @Override
        public String authority() {
            return "refusing";
        }
    }
}
