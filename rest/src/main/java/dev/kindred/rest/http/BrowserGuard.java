package dev.kindred.rest.http;

import com.google.common.net.InetAddresses;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.Locale;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/**
 * Keeps web pages from other sites away from a node that the user's browser can reach.
 *
 * <p>A browser names the page's origin on every request that could write. A page can also point its own host name at
 * loopback, which makes it same-origin, so a node on loopback with no security answers only to loopback's names.
 */
record BrowserGuard(boolean localNamesOnly) {
    void check(Request request) {
        String origin = request.getHeaders().get(HttpHeader.ORIGIN);
        String authority = request.getHeaders().get(HttpHeader.HOST);
        if (origin != null
                && !origin.equalsIgnoreCase("http://" + authority)
                && !origin.equalsIgnoreCase("https://" + authority)) {
            throw new KindredException(
                    ErrorCode.FORBIDDEN, "requests from the web page at [" + origin + "] are refused");
        }
        String host = request.getHttpURI().getHost();
        if (localNamesOnly && host != null && !isLocalName(host.toLowerCase(Locale.ROOT))) {
            throw new KindredException(
                    ErrorCode.FORBIDDEN,
                    "this node listens on loopback and does not answer to the host name [" + host
                            + "]; use localhost or an IP address");
        }
    }

    private static boolean isLocalName(String host) {
        return host.equals("localhost") || host.endsWith(".localhost") || InetAddresses.isUriInetAddress(host);
    }
}
