package dev.kindred.coordinator.security;

import static dev.kindred.proto.calls.Replies.reply;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.KeyRecord;
import dev.kindred.proto.v1.Acknowledged;
import dev.kindred.proto.v1.AuthenticateRequest;
import dev.kindred.proto.v1.CreateKeyRequest;
import dev.kindred.proto.v1.CreateKeyResponse;
import dev.kindred.proto.v1.KeyDescription;
import dev.kindred.proto.v1.ListKeysRequest;
import dev.kindred.proto.v1.ListKeysResponse;
import dev.kindred.proto.v1.RevokeKeyRequest;
import dev.kindred.proto.v1.SecurityGrpc;
import io.grpc.stub.StreamObserver;
import java.util.Objects;

/** Manages API keys. */
public final class SecurityService extends SecurityGrpc.SecurityImplBase {
    private final Cluster cluster;

    public SecurityService(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public void authenticate(AuthenticateRequest request, StreamObserver<KeyDescription> observer) {
        Caller caller = Objects.requireNonNullElseGet(Caller.CURRENT.get(), () -> Caller.unrestricted("anyone"));
        reply(observer, caller.key().getDescription());
    }

    @Override
    public void createKey(CreateKeyRequest request, StreamObserver<CreateKeyResponse> observer) {
        if (Caller.CURRENT.get() == null) {
            throw KindredException.illegalArgument(
                    "security is off, so a key would restrict no one; start the nodes with --security");
        }
        if (request.getName().equals(ApiKeys.ADMIN)) {
            throw KindredException.illegalArgument(
                    "[" + ApiKeys.ADMIN + "] is the name of the key that came with the certificates");
        }
        String key = ApiKeys.generate();
        KeyRecord.Builder record =
                KeyRecord.newBuilder().setHash(ApiKeys.hash(key)).setSealSecret(ApiKeys.randomSecret());
        record.getDescriptionBuilder()
                .setName(request.getName())
                .addAllGrants(request.getGrantsList())
                .setCreatedEpochMillis(System.currentTimeMillis());
        cluster.submit(CatalogChange.newBuilder().setAddKey(record).build());
        reply(observer, CreateKeyResponse.newBuilder().setKey(key).build());
    }

    @Override
    public void listKeys(ListKeysRequest request, StreamObserver<ListKeysResponse> observer) {
        reply(
                observer,
                ListKeysResponse.newBuilder()
                        .addAllKeys(cluster.state().catalog().keys().stream()
                                .map(KeyRecord::getDescription)
                                .toList())
                        .build());
    }

    @Override
    public void revokeKey(RevokeKeyRequest request, StreamObserver<Acknowledged> observer) {
        cluster.submit(CatalogChange.newBuilder().setRevokeKey(request).build());
        reply(observer, Acknowledged.getDefaultInstance());
    }
}
