package dev.kindred.compatibility;

import com.google.common.reflect.ClassPath;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What {@code .proto} files promise, one line for each message, field, enum value and RPC. A line holds all that the wire
 * or generated code depends on, so a change breaks something exactly when a line disappears.
 */
final class ProtoPromises {
    static final Path BASELINE = Kept.file("proto-baseline.txt");

    private final SortedSet<String> lines = new TreeSet<>();

    ProtoPromises(List<FileDescriptorProto> files) {
        files.forEach(this::addFile);
    }

    /** Those of this build, the internal ones included: they are stored, and spoken between versions. */
    static ProtoPromises current() throws IOException, ReflectiveOperationException {
        List<FileDescriptorProto> files = new ArrayList<>();
        for (ClassPath.ClassInfo type :
                ClassPath.from(ProtoPromises.class.getClassLoader()).getTopLevelClassesRecursive("dev.kindred.proto")) {
            if (type.getSimpleName().endsWith("Proto")) {
                files.add(
                        ((FileDescriptor) type.load().getMethod("getDescriptor").invoke(null)).toProto());
            }
        }
        return new ProtoPromises(files);
    }

    SortedSet<String> lines() {
        return lines;
    }

    /** The earlier promises that these do not keep. */
    List<String> broken(Collection<String> earlier) {
        return earlier.stream().filter(line -> !lines.contains(line)).toList();
    }

    private void addFile(FileDescriptorProto file) {
        String scope = file.getPackage();
        lines.add(file.getName() + " java " + file.getOptions().getJavaPackage() + " "
                + file.getOptions().getJavaOuterClassname()
                + (file.getOptions().getJavaMultipleFiles() ? " multiple_files" : ""));
        file.getMessageTypeList().forEach(message -> addMessage(scope, message));
        file.getEnumTypeList().forEach(type -> addEnum(scope, type));
        file.getServiceList()
                .forEach(service ->
                        service.getMethodList().forEach(method -> addMethod(scope + "." + service.getName(), method)));
    }

    private void addMessage(String scope, DescriptorProto message) {
        String name = scope + "." + message.getName();
        lines.add(name + " message");
        for (FieldDescriptorProto field : message.getFieldList()) {
            String type = field.hasTypeName()
                    ? field.getTypeName()
                    : field.getType().name().replace("TYPE_", "").toLowerCase(Locale.ROOT);
            lines.add(name + "." + field.getName() + " field " + field.getNumber() + " " + presenceOf(message, field)
                    + type);
        }
        message.getNestedTypeList().forEach(nested -> addMessage(name, nested));
        message.getEnumTypeList().forEach(type -> addEnum(name, type));
    }

    private void addEnum(String scope, EnumDescriptorProto type) {
        type.getValueList()
                .forEach(value -> lines.add(
                        scope + "." + type.getName() + "." + value.getName() + " value " + value.getNumber()));
    }

    private void addMethod(String service, MethodDescriptorProto method) {
        lines.add(service + "." + method.getName() + " rpc " + (method.getClientStreaming() ? "stream " : "")
                + method.getInputType() + " returns " + (method.getServerStreaming() ? "stream " : "")
                + method.getOutputType());
    }

    private static String presenceOf(DescriptorProto message, FieldDescriptorProto field) {
        if (field.getLabel() == FieldDescriptorProto.Label.LABEL_REPEATED) {
            return "repeated ";
        }
        if (field.getProto3Optional()) {
            return "optional ";
        }
        return field.hasOneofIndex()
                ? "oneof " + message.getOneofDecl(field.getOneofIndex()).getName() + " "
                : "";
    }
}
