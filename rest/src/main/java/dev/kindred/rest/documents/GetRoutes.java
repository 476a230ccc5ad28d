package dev.kindred.rest.documents;

import dev.kindred.proto.documents.DocumentRules;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.MultiGetResponse;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.runtime.memory.RequestShare;
import java.util.List;

/** Get, exists, {@code _source} and multi-get. */
final class GetRoutes {
    private static final String[] DOCUMENT_PATHS = {"/{index}/_doc/{id}", "/{index}/{type}/{id}"};
    private static final String[] SOURCE_PATHS = {
        "/{index}/_source/{id}", "/{index}/_doc/{id}/_source", "/{index}/{type}/{id}/_source"
    };
    private static final SourceFilter NO_SOURCE =
            SourceFilter.newBuilder().setOmit(true).build();

    /** What a get and its result take on the heap besides their text, as charged to the request budget. */
    private static final int BYTES_PER_GET = 128;

    private GetRoutes() {}

    static void addTo(Router router) {
        router.add("GET", GetRoutes::get, DOCUMENT_PATHS);
        router.add("GET", GetRoutes::source, SOURCE_PATHS);
        router.add("HEAD", GetRoutes::exists, DOCUMENT_PATHS);
        router.add("HEAD", GetRoutes::exists, SOURCE_PATHS);
        router.add(
                "GET POST",
                GetRoutes::multiGet,
                "/_mget",
                "/{index}/_mget",
                "/{index}/_doc/_mget",
                "/{index}/{type}/_mget");
    }

    private static Route.Call get(RestRequest request) {
        GetRequest get = readParameters(request).build();
        return api -> {
            GetResult result = DocumentsGrpc.newBlockingStub(api).get(get);
            return RestResponse.object(result.getFound() ? 200 : 404, json -> DocumentsJson.writeGet(json, result));
        };
    }

    private static Route.Call exists(RestRequest request) {
        GetRequest get = readParameters(request).setSource(NO_SOURCE).build();
        return api ->
                RestResponse.exists(DocumentsGrpc.newBlockingStub(api).get(get).getFound());
    }

    private static Route.Call source(RestRequest request) {
        GetRequest get = readParameters(request).build();
        if (get.getSource().getOmit()) {
            throw KindredException.illegalArgument("[_source=false] leaves [_source] nothing to return");
        }
        return api -> {
            GetResult result = DocumentsGrpc.newBlockingStub(api).get(get);
            if (!result.hasSource()) {
                DocumentAddress address = result.getAddress();
                throw new KindredException(
                        ErrorCode.NOT_FOUND,
                        (result.getFound() ? "source" : "document") + " not found [" + address.getIndex() + "]/["
                                + address.getId() + "]");
            }
            return RestResponse.json(
                    200, json -> json.writeRawValue(result.getSource().toStringUtf8()));
        };
    }

    private static Route.Call multiGet(RestRequest request) {
        GetRequest defaults = readParameters(request).build();
        MultiGetRequest.Builder gets = MultiGetRequest.newBuilder();
        JsonObject body = request.json();
        for (JsonValue document : body.optional("docs").map(JsonValue::asArray).orElse(List.of())) {
            gets.addGets(readDocument(document.asObject(), defaults));
        }
        for (String id : body.optional("ids").map(JsonValue::asStrings).orElse(List.of())) {
            gets.addGets(defaults.toBuilder()
                    .setAddress(defaults.getAddress().toBuilder().setId(id)));
        }
        body.finish();
        for (GetRequest get : gets.getGetsList()) {
            DocumentRules.checkAddress(get.getAddress(), true);
            RequestShare.reserve(BYTES_PER_GET + get.getAddress().getSerializedSize());
        }
        return api -> {
            MultiGetResponse response = DocumentsGrpc.newBlockingStub(api).multiGet(gets.build());
            return RestResponse.ok(json -> {
                json.writeArrayFieldStart("docs");
                for (GetResult result : response.getResultsList()) {
                    json.writeStartObject();
                    DocumentsJson.writeGet(json, result);
                    json.writeEndObject();
                }
                json.writeEndArray();
            });
        };
    }

    private static GetRequest.Builder readDocument(JsonObject document, GetRequest defaults) {
        GetRequest.Builder get = defaults.toBuilder();
        DocumentAddress.Builder address = defaults.getAddress().toBuilder();
        address.setId(document.required("_id").asString());
        document.read("_index", JsonValue::asString, address::setIndex);
        document.read("_type", JsonValue::asString, address::setType);
        document.optional("routing", "_routing").map(JsonValue::asString).ifPresent(address::setRouting);
        document.optional("parent", "_parent").map(JsonValue::asString).ifPresent(address::setParent);
        document.optional("stored_fields").ifPresent(fields -> readStoredFields(fields, get));
        document.read("_source", FetchJson::readSource, get::setSource);
        document.optional("version", "_version")
                .map(JsonValue::asLong)
                .filter(version -> version != WriteOptions.ANY_VERSION)
                .ifPresent(get::setVersion);
        document.optional("version_type", "_version_type").ifPresent(type -> type.asChoice(WriteOptions.VERSION_TYPES));
        document.finish();
        return get.setAddress(address);
    }

    private static GetRequest.Builder readParameters(RestRequest request) {
        // Every get is answered by the shard's leader.
        request.parameter("preference");
        GetRequest.Builder get = GetRequest.newBuilder()
                .setAddress(WriteOptions.addressOf(request))
                .setRefresh(request.flag("refresh"))
                .setAsSearched(!request.optionalFlag("realtime").orElse(true));
        request.read("version", JsonValue::asLong, get::setVersion);
        // A get compares versions for equality, whatever their type.
        request.parameter("version_type").ifPresent(type -> type.asChoice(WriteOptions.VERSION_TYPES));
        request.parameter("stored_fields").ifPresent(fields -> readStoredFields(fields, get));
        FetchJson.sourceFromParameters(request).ifPresent(get::setSource);
        return get;
    }

    /** Asking for stored fields leaves the source out, unless it is among them or is asked for afterwards. */
    private static void readStoredFields(JsonValue fields, GetRequest.Builder get) {
        List<String> names = fields.asCommaSeparated();
        get.clearStoredFields().addAllStoredFields(names);
        if (!names.contains("_source") && !get.hasSource()) {
            get.setSource(NO_SOURCE);
        }
    }
}
