package dev.kindred.client.schema;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a collection of children. Saving their holder saves each as a document of its own. Only {@code getFamily}
 * fills the collection; other reads leave it empty.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Children {
    /** What deleting the holder does to these children. */
    OnDelete onDelete() default OnDelete.KEEP;
}
