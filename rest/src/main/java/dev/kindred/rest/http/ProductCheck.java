package dev.kindred.rest.http;

import com.google.common.base.Strings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.dialect.Dialect;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/**
 * Since version 7.14, Elastic's clients throw when an answer lacks the header {@code X-Elastic-Product}, and some do so
 * only after their write has been applied. A port that does not send the header therefore refuses them.
 *
 * <p>Elastic's low-level Java client makes no such check, and is served.
 */
final class ProductCheck {
    private static final String PRODUCT = "X-Elastic-Product";
    private static final String CLIENT_META = "X-Elastic-Client-Meta";
    private static final String CHECKING_VERSION = "(7(?=\\.1[4-9])|[89]|[1-9]\\d)\\.";

    private static final Pattern CHECKING_AGENT = Pattern.compile(
            "(?:elastic-java|elasticsearch-(?:js|py|ruby|php|net)|go-elasticsearch)/" + CHECKING_VERSION);
    /** Tells the same clients when an application has set its own user agent. "hl=2" is the Java API client. */
    private static final Pattern CHECKING_META =
            Pattern.compile("es=" + CHECKING_VERSION + ".*,(?:(?:js|py|rb|php|go|net)=|hl=2)");
    /** The low-level Java client, in the versions that a RestHighLevelClient which checks may stand on. */
    private static final Pattern LOW_LEVEL_AGENT = Pattern.compile("elasticsearch-java/7\\.1[4-9]");

    private ProductCheck() {}

    /** Adds the header to the response, or else refuses a client that needs it. */
    static void apply(Dialect dialect, Request request, Response response) {
        if (dialect.isElasticsearch()) {
            response.getHeaders().put(PRODUCT, "Elasticsearch");
            return;
        }
        HttpFields headers = request.getHeaders();
        refuse(CHECKING_AGENT, headers.get(HttpHeader.USER_AGENT), response);
        refuse(CHECKING_META, headers.get(CLIENT_META), response);
        // RestHighLevelClient sends the low-level client's headers, so it cannot be refused. It asks for the root
        // before
        // anything else, logs this warning, and then stops by itself.
        if (request.getHttpURI().getPath().equals("/")
                && LOW_LEVEL_AGENT
                        .matcher(Strings.nullToEmpty(headers.get(HttpHeader.USER_AGENT)))
                        .lookingAt()) {
            warn(response, "if this client is a RestHighLevelClient, " + remedy(Dialect.ELASTICSEARCH_7));
        }
    }

    private static void refuse(Pattern checking, @Nullable String header, Response response) {
        if (header == null) {
            return;
        }
        Matcher client = checking.matcher(header);
        if (client.lookingAt()) {
            String reason = "this client accepts only Elasticsearch's answers, so nothing was done; "
                    + remedy(client.group(1).equals("7") ? Dialect.ELASTICSEARCH_7 : Dialect.ELASTICSEARCH_8);
            // Many applications begin with a HEAD, whose answer has no body to give the reason in.
            warn(response, reason);
            throw KindredException.illegalArgument(reason);
        }
    }

    private static String remedy(Dialect needed) {
        return "start Kindred with --dialect " + needed;
    }

    private static void warn(Response response, String text) {
        response.getHeaders().add(HttpHeader.WARNING, "299 Kindred \"" + text + "\"");
    }
}
