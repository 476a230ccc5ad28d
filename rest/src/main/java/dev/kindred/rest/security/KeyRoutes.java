package dev.kindred.rest.security;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.ImmutableMap;
import dev.kindred.proto.v1.AuthenticateRequest;
import dev.kindred.proto.v1.CreateKeyRequest;
import dev.kindred.proto.v1.Grant;
import dev.kindred.proto.v1.KeyDescription;
import dev.kindred.proto.v1.ListKeysRequest;
import dev.kindred.proto.v1.RevokeKeyRequest;
import dev.kindred.proto.v1.Right;
import dev.kindred.proto.v1.SecurityGrpc;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import io.grpc.Channel;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;

/** {@code /_security}. A key's rights are written as {@code {"read": ["logs-*"], "write": ["shop"]}}. */
public final class KeyRoutes {
    private static final ImmutableMap<String, Right> RIGHTS =
            ImmutableMap.of("read", Right.RIGHT_READ, "write", Right.RIGHT_WRITE, "admin", Right.RIGHT_ADMIN);

    private KeyRoutes() {}

    public static void addTo(Router router) {
        router.add("GET", request -> KeyRoutes::authenticate, "/_security/_authenticate");
        router.add("GET", request -> KeyRoutes::list, "/_security/keys");
        router.add("PUT POST", KeyRoutes::create, "/_security/keys/{name}");
        router.add("DELETE", KeyRoutes::revoke, "/_security/keys/{name}");
    }

    private static RestResponse authenticate(Channel api) {
        return RestResponse.json(
                200,
                json -> write(
                        json,
                        SecurityGrpc.newBlockingStub(api).authenticate(AuthenticateRequest.getDefaultInstance())));
    }

    private static RestResponse list(Channel api) {
        return RestResponse.ok(json -> {
            json.writeArrayFieldStart("keys");
            for (KeyDescription key : SecurityGrpc.newBlockingStub(api)
                    .listKeys(ListKeysRequest.getDefaultInstance())
                    .getKeysList()) {
                write(json, key);
            }
            json.writeEndArray();
        });
    }

    private static Route.Call create(RestRequest request) {
        CreateKeyRequest.Builder create = CreateKeyRequest.newBuilder().setName(request.path("name"));
        JsonObject body = request.json();
        RIGHTS.forEach((name, right) -> body.read(
                name,
                JsonValue::asStrings,
                patterns -> patterns.forEach(
                        pattern -> create.addGrantsBuilder().setRight(right).setIndexPattern(pattern))));
        body.finish();
        return api -> RestResponse.ok(json -> {
            json.writeStringField("name", create.getName());
            json.writeStringField(
                    "key",
                    SecurityGrpc.newBlockingStub(api).createKey(create.build()).getKey());
        });
    }

    private static Route.Call revoke(RestRequest request) {
        RevokeKeyRequest revoke =
                RevokeKeyRequest.newBuilder().setName(request.path("name")).build();
        return Route.acknowledged(api -> SecurityGrpc.newBlockingStub(api).revokeKey(revoke));
    }

    private static void write(JsonGenerator json, KeyDescription key) throws IOException {
        json.writeStartObject();
        json.writeStringField("name", key.getName());
        for (Map.Entry<String, Right> right : RIGHTS.entrySet()) {
            JsonOutput.writeStringsField(
                    json,
                    right.getKey(),
                    key.getGrantsList().stream()
                            .filter(grant -> grant.getRight() == right.getValue())
                            .map(Grant::getIndexPattern)
                            .toList());
        }
        if (key.getCreatedEpochMillis() > 0) {
            json.writeStringField(
                    "created", Instant.ofEpochMilli(key.getCreatedEpochMillis()).toString());
        }
        json.writeEndObject();
    }
}
