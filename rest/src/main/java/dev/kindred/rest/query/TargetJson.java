package dev.kindred.rest.query;

import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.proto.v1.Slice;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;

/** Reads which shards a search or by-query work runs on, and which part of them. */
public final class TargetJson {
    private TargetJson() {}

    /** The indices and types of the path, with the parameters that choose shards and copies. */
    public static SearchTarget fromUrl(RestRequest request) {
        SearchTarget.Builder target =
                SearchTarget.newBuilder().setIndices(request.indices()).addAllTypes(request.pathList("type"));
        request.read("routing", JsonValue::asCommaSeparated, target::addAllRouting);
        request.read("preference", JsonValue::asString, target::setPreference);
        return target.build();
    }

    public static Slice readSlice(JsonValue value) {
        JsonObject body = value.asObject();
        Slice.Builder slice = Slice.newBuilder()
                .setId(body.required("id").asInt())
                .setMax(body.required("max").asInt());
        body.read("field", JsonValue::asString, slice::setField);
        body.finish();
        return slice.build();
    }
}
