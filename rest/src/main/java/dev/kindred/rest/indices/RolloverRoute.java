package dev.kindred.rest.indices;

import com.google.common.collect.Maps;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RolloverRequest;
import dev.kindred.proto.v1.RolloverResponse;
import dev.kindred.rest.documents.WriteParameters;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Passes the writes of an alias to a new index. */
public final class RolloverRoute {
    private static final Pattern SIZE = Pattern.compile("([0-9]{1,18}(?:\\.[0-9]{1,18})?) ?([kmgtp]b?|b)");
    private static final String UNITS = "bkmgtp";

    private RolloverRoute() {}

    public static void addTo(Router router) {
        router.add("POST", RolloverRoute::prepare, "/{index}/_rollover", "/{index}/_rollover/{name}");
    }

    private static Route.Call prepare(RestRequest request) {
        request.applyTimeouts();
        request.accept(Hint.INCLUDE_TYPE_NAME);

        RolloverRequest.Builder rollover =
                RolloverRequest.newBuilder().setAlias(request.path("index")).setDryRun(request.flag("dry_run"));
        Map<String, Predicate<RolloverResponse>> conditions = new LinkedHashMap<>();
        JsonObject body = request.json();
        body.optional("conditions").map(JsonValue::asObject).ifPresent(json -> {
            json.optional("max_age").ifPresent(age -> {
                rollover.setMaxAgeMillis(age.asDuration().toMillis());
                conditions.put("[max_age: " + age.asString() + "]", RolloverResponse::getAgeReached);
            });
            json.optional("max_docs").ifPresent(count -> {
                rollover.setMaxDocuments(count.asLong());
                conditions.put("[max_docs: " + count.asLong() + "]", RolloverResponse::getDocumentsReached);
            });
            json.optional("max_size").ifPresent(size -> {
                rollover.setMaxStoreBytes(bytesOf(size));
                conditions.put("[max_size: " + size.asString() + "]", RolloverResponse::getSizeReached);
            });
            json.finish();
        });
        rollover.getCreateBuilder()
                .setRequiredCopies(WriteParameters.requiredCopies(request))
                .setIndex(request.optionalPath("name").orElse(""))
                .setDefinition(DefinitionJson.read(body));
        return api -> {
            RolloverResponse response = IndicesGrpc.newBlockingStub(api).rollover(rollover.build());
            return RestResponse.ok(json -> {
                json.writeBooleanField("acknowledged", response.getRolledOver());
                json.writeBooleanField("shards_acknowledged", response.getShardsReady());
                json.writeStringField("old_index", response.getOldIndex());
                json.writeStringField("new_index", response.getNewIndex());
                json.writeBooleanField("rolled_over", response.getRolledOver());
                json.writeBooleanField("dry_run", rollover.getDryRun());
                json.writeObjectField("conditions", Maps.transformValues(conditions, met -> met.test(response)));
            });
        };
    }

    private static long bytesOf(JsonValue value) {
        Matcher size = SIZE.matcher(value.asString().toLowerCase(Locale.ROOT));
        if (!size.matches()) {
            throw value.expected("a size with a unit, such as 5gb");
        }
        return (long) Math.scalb(
                Double.parseDouble(size.group(1)),
                10 * UNITS.indexOf(size.group(2).charAt(0)));
    }
}
