package dev.kindred.client.schema;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;

/** Reads which field a method reference names. */
final class FieldNames {
    private FieldNames() {}

    record Named<T>(String path) implements Field<T> {
        @Override
        public Object valueIn(T document) {
            throw new UnsupportedOperationException("[" + path + "] only names a field");
        }
    }

    record Inside<T>(Field<T> outer, Field<?> inner) implements Field<T> {
        @Override
        public Object valueIn(T document) {
            throw new UnsupportedOperationException("a path only names a field");
        }
    }

    record Accessor(Class<?> owner, String method) {
        boolean reads(String field) {
            return method.equals(field)
                    || method.equalsIgnoreCase("get" + field)
                    || method.equalsIgnoreCase("is" + field);
        }

        @Override
        public String toString() {
            return owner.getSimpleName() + "::" + method;
        }
    }

    static Accessor accessorOf(Field<?> reference) {
        SerializedLambda lambda = serialized(reference);
        if (lambda.getImplMethodKind() == MethodHandleInfo.REF_invokeStatic || lambda.getCapturedArgCount() > 0) {
            throw new IllegalArgumentException(
                    "name a field with a method reference such as Question::title, not a lambda");
        }
        MethodType type = MethodType.fromMethodDescriptorString(
                lambda.getInstantiatedMethodType(), reference.getClass().getClassLoader());
        return new Accessor(type.parameterType(0), lambda.getImplMethodName());
    }

    private static SerializedLambda serialized(Field<?> reference) {
        try {
            Method describe = reference.getClass().getDeclaredMethod("writeReplace");
            describe.setAccessible(true);
            return (SerializedLambda) requireNonNull(describe.invoke(reference));
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("name a field with a method reference such as Question::title", e);
        }
    }
}
