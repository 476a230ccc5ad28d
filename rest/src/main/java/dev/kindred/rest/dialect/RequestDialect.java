package dev.kindred.rest.dialect;

import io.grpc.Context;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How one request is answered. It travels in the gRPC {@code Context}, from which the writers of answers take it.
 *
 * @param compatibleWith the major version that the request's {@code Accept} header asks of Elasticsearch
 */
public record RequestDialect(Dialect dialect, OptionalInt compatibleWith) {
    private static final String VENDOR_JSON = "application/vnd.elasticsearch+json";
    private static final Pattern COMPATIBLE_WITH =
            Pattern.compile("application/vnd\\.elasticsearch\\+(?:json|x-ndjson) *; *compatible-with=(\\d{1,2})\\b");
    private static final Context.Key<RequestDialect> KEY =
            Context.keyWithDefault("dialect", new RequestDialect(Dialect.OPENSEARCH, OptionalInt.empty()));

    /** @param dialect that of the port */
    public static RequestDialect negotiate(Dialect dialect, String accept) {
        if (dialect.isElasticsearch()) {
            Matcher asked = COMPATIBLE_WITH.matcher(accept);
            if (asked.find()) {
                return new RequestDialect(dialect, OptionalInt.of(Integer.parseInt(asked.group(1))));
            }
        }
        return new RequestDialect(dialect, OptionalInt.empty());
    }

    /** That of the request which this thread serves. Outside an HTTP server, it is OpenSearch's. */
    public static RequestDialect current() {
        return KEY.get();
    }

    public Context addTo(Context context) {
        return context.withValue(KEY, this);
    }

    /** The media type of an answer in JSON. */
    public String jsonMediaType(String plain) {
        return compatibleWith.isPresent() ? VENDOR_JSON + ";compatible-with=" + compatibleWith.getAsInt() : plain;
    }

    /**
     * The {@code _type} that an answer shows, or an empty string for none. Version 7 gives every document one, and so
     * does version 8 for a client of version 7.
     *
     * @param type empty unless the document's index has mapping types
     */
    public String shownType(String type) {
        boolean version7 = dialect == Dialect.ELASTICSEARCH_7 || compatibleWith.orElse(0) == 7;
        return type.isEmpty() && version7 ? "_doc" : type;
    }
}
