package dev.kindred.client.schema;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks the field that holds the id of the document's parent. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Parent {
    /** The parent's class. */
    Class<?> value();

    /** What deleting the parent does to this document. */
    OnDelete onDelete() default OnDelete.KEEP;
}
