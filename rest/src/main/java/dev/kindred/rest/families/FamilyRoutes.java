package dev.kindred.rest.families;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.FamilyChildren;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FamilyRequest;
import dev.kindred.proto.v1.JoinCheckRequest;
import dev.kindred.proto.v1.JoinCheckResponse;
import dev.kindred.proto.v1.JoinFaults;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import java.io.IOException;

/** A document with its descendants, and the check for broken families. */
public final class FamilyRoutes {
    private FamilyRoutes() {}

    public static void addTo(Router router) {
        router.add("GET", FamilyRoutes::family, "/{index}/_family/{id}", "/{index}/{type}/{id}/_family");
        router.add("GET", FamilyRoutes::check, "/{index}/_join/check");
    }

    private static Route.Call family(RestRequest request) {
        DocumentAddress.Builder address =
                DocumentAddress.newBuilder().setIndex(request.path("index")).setId(request.path("id"));
        request.read("type", JsonValue::asString, address::setType);
        request.optionalPath("type").ifPresent(address::setType);
        request.read("routing", JsonValue::asString, address::setRouting);
        request.read("parent", JsonValue::asString, address::setParent);
        FamilyRequest.Builder family = FamilyRequest.newBuilder().setAddress(address);
        request.read("depth", JsonValue::asInt, family::setDepth);
        request.read("size", JsonValue::asInt, family::setSize);
        FetchJson.sourceFromParameters(request).ifPresent(family::setSource);
        return api -> {
            FamilyMember top = FamiliesGrpc.newBlockingStub(api).getFamily(family.build());
            return RestResponse.ok(json -> {
                json.writeStringField("_index", top.getAddress().getIndex());
                json.writeBooleanField("found", true);
                writeMember(json, top);
            });
        };
    }

    private static Route.Call check(RestRequest request) {
        JoinCheckRequest.Builder check = JoinCheckRequest.newBuilder().setIndex(request.path("index"));
        request.read("size", JsonValue::asInt, check::setSampleSize);
        request.applyTimeouts();
        return api -> {
            JoinCheckResponse faults = FamiliesGrpc.newBlockingStub(api).checkJoins(check.build());
            return RestResponse.ok(json -> {
                writeFaults(json, "orphans", faults.getOrphans());
                writeFaults(json, "misrouted", faults.getMisrouted());
                writeFaults(json, "duplicates", faults.getDuplicates());
            });
        };
    }

    private static void writeMember(JsonGenerator json, FamilyMember member) throws IOException {
        DocumentAddress address = member.getAddress();
        JsonOutput.writeType(json, address.getType());
        json.writeStringField("_id", address.getId());
        json.writeNumberField("_version", member.getVersion());
        JsonOutput.writeUnlessEmpty(json, "_routing", address.getRouting());
        JsonOutput.writeUnlessEmpty(json, "_parent", address.getParent());
        JsonOutput.writeUnlessEmpty(json, "relation", member.getRelation());
        if (member.hasSource()) {
            JsonOutput.writeRawField(json, "_source", member.getSource());
        }
        json.writeObjectFieldStart("children");
        for (FamilyChildren children : member.getChildrenList()) {
            writeChildren(json, children);
        }
        json.writeEndObject();
    }

    private static void writeChildren(JsonGenerator json, FamilyChildren children) throws IOException {
        json.writeObjectFieldStart(children.getRelation());
        json.writeNumberField("total", children.getTotal());
        json.writeArrayFieldStart("hits");
        for (FamilyMember child : children.getMembersList()) {
            json.writeStartObject();
            writeMember(json, child);
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void writeFaults(JsonGenerator json, String kind, JoinFaults faults) throws IOException {
        json.writeObjectFieldStart(kind);
        json.writeNumberField("count", faults.getCount());
        JsonOutput.writeStringsField(json, "sample", faults.getSampleList());
        json.writeEndObject();
    }
}
