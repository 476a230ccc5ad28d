package dev.kindred.rest.documents;

import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.proto.v1.WriteRequest;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import java.util.Map;

/** Index, create, update, delete and bulk, on modern and typed paths. It adds the routes that read by id too. */
public final class DocumentRoutes {
    private static final Map<String, Boolean> CREATES = Map.of("index", false, "create", true);

    private DocumentRoutes() {}

    public static void addTo(Router router) {
        router.add("PUT POST", request -> index(request, false), "/{index}/_doc/{id}", "/{index}/{type}/{id}");
        router.add("POST", request -> index(request, false), "/{index}/_doc", "/{index}/{type}");
        router.add(
                "PUT POST",
                request -> index(request, true),
                "/{index}/_create/{id}",
                "/{index}/_doc/{id}/_create",
                "/{index}/{type}/{id}/_create");
        router.add(
                "POST",
                DocumentRoutes::update,
                "/{index}/_update/{id}",
                "/{index}/_doc/{id}/_update",
                "/{index}/{type}/{id}/_update");
        router.add("DELETE", DocumentRoutes::delete, "/{index}/_doc/{id}", "/{index}/{type}/{id}");
        router.add(
                "PUT POST",
                DocumentRoutes::bulk,
                "/_bulk",
                "/{index}/_bulk",
                "/{index}/_doc/_bulk",
                "/{index}/{type}/_bulk");
        GetRoutes.addTo(router);
    }

    /** Reads an {@code op_type}. */
    public static boolean isCreate(JsonValue opType) {
        return opType.asChoice(CREATES);
    }

    private static Route.Call index(RestRequest request, boolean create) {
        boolean createOnly =
                request.parameter("op_type").map(DocumentRoutes::isCreate).orElse(create);
        if (create && !createOnly) {
            throw KindredException.illegalArgument("[op_type] must be [create] on [_create]");
        }
        IndexAction.Builder index = IndexAction.newBuilder()
                .setCreateOnly(createOnly)
                .setSource(UnsafeByteOperations.unsafeWrap(request.body()));
        return write(request, WriteOptions.of(request).toWrite(index));
    }

    private static Route.Call update(RestRequest request) {
        request.accept(Hint.RETRY_ON_CONFLICT);
        request.acceptOnly("lang", "painless");
        WriteOptions options = WriteOptions.of(request);
        UpdateAction.Builder update = UpdateJson.read(request.body(), 0, request.body().length, options);
        FetchJson.sourceFromParameters(request).ifPresent(update::setReturnSource);
        return write(request, options.toWrite().setUpdate(update));
    }

    private static Route.Call delete(RestRequest request) {
        return write(request, WriteOptions.of(request).toWrite().setDelete(DeleteAction.getDefaultInstance()));
    }

    private static Route.Call write(RestRequest request, DocumentWrite.Builder write) {
        WriteRequest call = WriteRequest.newBuilder()
                .setWrite(write)
                .setRefresh(WriteParameters.read(request))
                .setRequiredCopies(WriteParameters.requiredCopies(request))
                .build();
        return api -> {
            WriteResult result = DocumentsGrpc.newBlockingStub(api).write(call);
            return RestResponse.object(
                    DocumentsJson.statusOf(result), json -> DocumentsJson.writeResult(json, result, call.getRefresh()));
        };
    }

    private static Route.Call bulk(RestRequest request) {
        BulkRequest.Builder bulk = BulkRequest.newBuilder()
                .setRefresh(WriteParameters.read(request))
                .setRequiredCopies(WriteParameters.requiredCopies(request));
        request.accept(Hint.BATCH_SIZE);
        DocumentAddress.Builder defaults = WriteOptions.addressOf(request).toBuilder();
        if (defaults.getType().isEmpty()) {
            request.read("type", JsonValue::asString, defaults::setType);
        }
        new BulkReader(
                        request.body(),
                        defaults.build(),
                        request.flag("require_alias"),
                        FetchJson.sourceFromParameters(request))
                .readInto(bulk);
        BulkRequest call = bulk.build();
        return api -> {
            BulkResponse response = DocumentsGrpc.newBlockingStub(api).bulk(call);
            return RestResponse.ok(json -> DocumentsJson.writeBulk(json, call, response))
                    .withItemStatuses(response.getResultsList().stream().mapToInt(DocumentsJson::statusOf));
        };
    }
}
