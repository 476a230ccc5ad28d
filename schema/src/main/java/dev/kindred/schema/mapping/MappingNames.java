package dev.kindred.schema.mapping;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** The rules for the names of fields, types and relations. */
final class MappingNames {
    static final String DEFAULT_TYPE = "_default_";

    private static final CharMatcher DOT = CharMatcher.is('.');
    private static final int MAX_NAME_CHARS = 255;
    private static final int MAX_LISTED_CHARS = 120;
    private static final Set<String> METADATA = Set.of(
            "_id",
            "_uid",
            "_type",
            "_index",
            "_routing",
            "_parent",
            "_source",
            "_version",
            "_seq_no",
            "_primary_term",
            "_nested_path",
            "_field_names",
            "_ignored");

    private MappingNames() {}

    static boolean isMetadata(String path) {
        return METADATA.contains(path);
    }

    static String join(String parentPath, String name) {
        return parentPath.isEmpty() ? name : parentPath + "." + name;
    }

    /** The parts of a name with dots. None is blank, which leaves names that start with a dot to the engine. */
    static List<String> split(String name) {
        checkPath(name);
        List<String> parts = List.of(name.split("\\.", -1));
        if (parts.stream().anyMatch(String::isBlank)) {
            throw invalid("the field name " + Values.quote(name) + " is blank, or is blank on one side of a dot");
        }
        return parts;
    }

    static void checkPath(String path) {
        MappingLimits.check(path.length(), MappingLimits.MAX_PATH_CHARS, "characters in the path of a field");
        MappingLimits.check(DOT.countIn(path), MappingLimits.MAX_DEPTH, "levels of objects in a mapping");
    }

    static void checkType(String name) {
        if (name.isBlank()
                || name.length() > MAX_NAME_CHARS
                || name.startsWith("_")
                || name.contains("#")
                || name.contains(",")) {
            throw invalid("the type name " + Values.quote(name) + " must have 1 to " + MAX_NAME_CHARS
                    + " characters, no [#] or [,], and no leading [_]");
        }
    }

    static void checkRelation(String name) {
        if (name.isBlank() || name.length() > MAX_NAME_CHARS) {
            throw invalid(
                    "the relation name " + Values.quote(name) + " must have 1 to " + MAX_NAME_CHARS + " characters");
        }
    }

    /** For an error, which a bulk may repeat for each of its documents. */
    static String list(Collection<String> names) {
        return Ascii.truncate(names.stream().limit(MAX_LISTED_CHARS).toList().toString(), MAX_LISTED_CHARS, "...]");
    }

    static KindredException invalid(String reason) {
        return new KindredException(ErrorCode.INVALID_MAPPING, reason);
    }
}
