package dev.kindred.schema.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.types.KeywordType;

/** The bounds on mappings and documents. They may rise but never fall, since stored mappings are checked on opening. */
public final class MappingLimits {
    /** Fields, multi-fields and objects, over all types. An index has a lower limit among its settings. */
    public static final int MAX_FIELDS = 25_000;
    /** Objects within objects. */
    public static final int MAX_DEPTH = 20;

    public static final int MAX_NESTED_FIELDS = 100;
    public static final int MAX_PATH_CHARS = 1000;
    public static final int MAX_RELATIONS = 500;
    public static final int MAX_TYPES = 500;
    public static final int MAX_DYNAMIC_TEMPLATES = 500;
    public static final int MAX_MAPPING_BYTES = 2 << 20;

    /** A document is copied and decoded several times on its way to Lucene, and must fit a heap of 512 MB. */
    public static final int MAX_SOURCE_BYTES = 16 << 20;
    /** Objects and arrays within each other in a source, mapped or not. */
    public static final int MAX_SOURCE_DEPTH = 200;

    public static final int MAX_NESTED_DOCUMENTS = 10_000;
    /** The values that one document indexes, counting each multi-field and copy. */
    public static final int MAX_VALUES = 500_000;
    /** The characters in those values. */
    public static final int MAX_INDEXED_CHARS = 48 << 20;
    /** Lucene's limit on a term. */
    public static final int MAX_TERM_BYTES = KeywordType.MAX_TERM_BYTES;

    public static final int MAX_PARENT_ID_BYTES = 512;

    private MappingLimits() {}

    static void check(long count, int limit, String what) {
        if (count > limit) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the limit of [" + limit + "] " + what + " is exceeded");
        }
    }
}
