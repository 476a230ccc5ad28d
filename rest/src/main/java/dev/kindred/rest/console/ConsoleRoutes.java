package dev.kindred.rest.console;

import com.google.common.io.Resources;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Router;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code /_console} and its files, which are plain resources with no build step. */
public final class ConsoleRoutes {
    private static final Pattern FILE_NAME = Pattern.compile("[a-z]+\\.(html|css|js)");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");

    private ConsoleRoutes() {}

    public static void addTo(Router router) {
        router.add(
                "GET",
                request -> api -> serve(request.optionalPath("file").orElse("index.html")),
                "/_console",
                "/_console/{file}");
    }

    private static RestResponse serve(String file) {
        Matcher name = FILE_NAME.matcher(file);
        URL resource = name.matches() ? ConsoleRoutes.class.getResource("/console/" + file) : null;
        if (resource == null) {
            throw new KindredException(ErrorCode.NOT_FOUND, "the console has no file [" + file + "]");
        }
        try {
            return new RestResponse(200, TYPES.get(name.group(1)) + "; charset=UTF-8", Resources.toByteArray(resource));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
