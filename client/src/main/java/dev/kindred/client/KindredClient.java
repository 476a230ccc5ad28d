package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.schema.Schema;
import dev.kindred.proto.calls.Credentials;
import dev.kindred.proto.v1.RefreshPolicy;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a cluster. It is thread-safe: make one for the application, and close it at the end.
 *
 * <pre>{@code
 * try (KindredClient kindred = KindredClient.connect("localhost:9300")) {
 *     Index forum = kindred.index("forum", Question.class, Answer.class).createIfAbsent();
 *     Repository<Question> questions = forum.repository(Question.class);
 *     ...
 * }
 * }</pre>
 *
 * <p>Calls take turns among the endpoints that are connected. One that fails on its way is sent again, to another
 * endpoint if there is one, when that is safe. What the cluster refuses is a {@link KindredClientException}; a class,
 * a field or an argument that cannot be right is an {@link IllegalArgumentException}.
 */
public final class KindredClient implements AutoCloseable {
    private final Connection connection;
    private final Duration timeout;

    private KindredClient(Connection connection, Duration timeout) {
        this.connection = connection;
        this.timeout = timeout;
    }

    /**
     * A client in plain text, with the default times. It connects at its first call.
     *
     * @param endpoints the gRPC addresses of coordinators, as {@code HOST:PORT}
     */
    public static KindredClient connect(String... endpoints) {
        return builder(endpoints).build();
    }

    /** As {@link #connect}, with TLS, a key or other times. */
    public static Builder builder(String... endpoints) {
        return new Builder(endpoints);
    }

    /** An index, or an alias of one, that holds these annotated classes. The cluster is not asked. */
    public Index index(String name, Class<?>... classes) {
        return index(name, Schema.of(classes));
    }

    /** An index, or an alias of one, that holds the classes of a schema. The cluster is not asked. */
    public Index index(String name, Schema schema) {
        if (name.isEmpty() || name.contains("*") || name.equals("_all")) {
            throw new IllegalArgumentException("[" + name + "] is not the name of one index");
        }
        return new Index(new IndexTarget(
                connection, name, schema, new AtomicBoolean(), timeout, RefreshPolicy.REFRESH_LATER, ""));
    }

    /**
     * Makes any unary call of the gRPC API, as in {@code call(ClusterGrpc.getHealthMethod(), request)}. It fails over,
     * but is not sent again once a node may have carried it out.
     */
    public <Q, R> R call(MethodDescriptor<Q, R> method, Q request) {
        return Connection.await(callAsync(method, request));
    }

    /** As {@link #call}, without waiting. */
    public <Q, R> CompletableFuture<R> callAsync(MethodDescriptor<Q, R> method, Q request) {
        return connection.call(method, request, RetryPolicy.NEVER, timeout);
    }

    /** Disconnects. Calls that are under way fail, so close bulk ingesters first. */
    @Override
    public void close() {
        connection.close();
    }

    /** The settings of a client. */
    public static final class Builder {
        private final List<URI> endpoints;
        private @Nullable ChannelCredentials tls;
        private @Nullable String apiKey;
        private Duration timeout = Duration.ofSeconds(30);
        private Duration reconnectFor = Duration.ofSeconds(10);

        private Builder(String... endpoints) {
            if (endpoints.length == 0) {
                throw new IllegalArgumentException("a client needs at least one endpoint");
            }
            this.endpoints = Arrays.stream(endpoints).map(Endpoints::parse).toList();
        }

        /** Uses TLS, and trusts the JVM's authorities. */
        public Builder tls() {
            tls = TlsChannelCredentials.create();
            return this;
        }

        /**
         * Uses TLS, and trusts only the authority in a PEM file, such as the cluster's {@code ca.pem}.
         *
         * @throws UncheckedIOException if the file cannot be read
         */
        public Builder tls(Path authority) {
            try (InputStream pem = Files.newInputStream(authority)) {
                tls = TlsChannelCredentials.newBuilder().trustManager(pem).build();
                return this;
            } catch (IOException e) {
                throw new UncheckedIOException("cannot read the certificate " + authority, e);
            }
        }

        /** Presents an API key with each call. It requires TLS. */
        public Builder apiKey(String key) {
            apiKey = key.strip();
            return this;
        }

        /** The deadline of each request to the cluster, with all its attempts. The default is 30 seconds. */
        public Builder timeout(Duration time) {
            timeout = Connection.positive(time);
            return this;
        }

        /** How long a call keeps trying, within its deadline, while no endpoint can be reached. The default is 10 seconds. */
        public Builder reconnectFor(Duration time) {
            reconnectFor = Connection.positive(time);
            return this;
        }

        /** Makes the client, which connects at its first call. */
        public KindredClient build() {
            Metadata headers = new Metadata();
            if (apiKey != null) {
                if (tls == null) {
                    throw new IllegalArgumentException("an API key is sent only over TLS; call tls too");
                }
                headers.put(Credentials.AUTHORIZATION, "Bearer " + apiKey);
            }
            ChannelCredentials credentials = tls == null ? InsecureChannelCredentials.create() : tls;
            return new KindredClient(
                    new Connection(new Endpoints(endpoints, credentials, headers), reconnectFor), timeout);
        }
    }
}
