package dev.kindred.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.TextFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtoBaselineTest {
    private static final String SAMPLE = """
            name: 'shop.proto' package: 'shop' options { java_package: 'com.shop' }
            message_type { name: 'Order'
              field { name: 'id' number: 1 type: TYPE_STRING }
              field { name: 'item' number: 2 type_name: '.shop.Item' }
              oneof_decl { name: 'kind' }
              nested_type { name: 'Line' field { name: 'count' number: 3 type: TYPE_INT32 } } }
            message_type { name: 'Empty' }
            enum_type { name: 'Size' value { name: 'SMALL' number: 0 } value { name: 'LARGE' number: 4 } }
            service { name: 'Till' method { name: 'Pay' input_type: '.shop.Order' output_type: '.shop.Empty' } }
            """;

    @Test
    void noChangeBreaksWhatTheBaselinePromises() throws Exception {
        List<String> baseline = Files.readAllLines(ProtoPromises.BASELINE);
        assertThat(baseline)
                .anyMatch(line -> line.startsWith("kindred.v1.Search.Search rpc"))
                .anyMatch(line -> line.startsWith("kindred.internal.ShardCommand."));
        assertThat(ProtoPromises.current().broken(baseline))
                .as("Removed or changed. Restore these, and add new ones beside them")
                .isEmpty();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            field removed       | field { name: 'id' number: 1 type: TYPE_STRING } | ""      | shop.Order.id
            field renamed       | 'id'          | 'key'                                     | shop.Order.id
            field renumbered    | number: 1     | number: 9                                 | shop.Order.id
            field retyped       | TYPE_STRING   | TYPE_BYTES                                | shop.Order.id
            field made repeated | TYPE_STRING   | TYPE_STRING label: LABEL_REPEATED         | shop.Order.id
            field made optional | TYPE_STRING   | TYPE_STRING proto3_optional: true         | shop.Order.id
            field put in oneof  | TYPE_STRING   | TYPE_STRING oneof_index: 0                | shop.Order.id
            other message type  | .shop.Item    | .shop.Empty                               | shop.Order.item
            nested retyped      | TYPE_INT32    | TYPE_SINT32                               | shop.Order.Line.count
            message renamed     | 'Empty'       | 'Nothing'                                 | shop.Empty
            value removed       | value { name: 'LARGE' number: 4 } | ""                    | shop.Size.LARGE
            value renamed       | 'LARGE'       | 'BIG'                                     | shop.Size.LARGE
            value renumbered    | number: 4     | number: 5                                 | shop.Size.LARGE
            rpc removed         | method { name: 'Pay' input_type: '.shop.Order' output_type: '.shop.Empty' } | "" | shop.Till.Pay
            rpc renamed         | 'Pay'         | 'Settle'                                  | shop.Till.Pay
            service renamed     | 'Till'        | 'Desk'                                    | shop.Till.Pay
            request retyped     | .shop.Order   | .shop.Item                                | shop.Till.Pay
            response retyped    | .shop.Empty   | .shop.Item                                | shop.Till.Pay
            rpc made a stream   | 'Pay'         | 'Pay' server_streaming: true              | shop.Till.Pay
            java package moved  | com.shop      | org.shop                                  | shop.proto
            """)
    void eachKindOfBreakIsCaught(String kind, String from, String to, String broken) throws IOException {
        assertThat(brokenBy(SAMPLE.replace(from, to)))
                .as(kind)
                .singleElement()
                .asString()
                .startsWith(broken + " ");
    }

    @Test
    void additionsBreakNothing() throws IOException {
        String grown = SAMPLE.replace("'Empty'", "'Empty' field { name: 'note' number: 1 type: TYPE_STRING }")
                .replace("'Size'", "'Size' value { name: 'HUGE' number: 7 }")
                .replace("'Till'", "'Till' method { name: 'Refund' }");
        assertThat(brokenBy(grown)).isEmpty();
    }

    private static List<String> brokenBy(String changed) throws IOException {
        return promisesOf(changed).broken(promisesOf(SAMPLE).lines());
    }

    private static ProtoPromises promisesOf(String text) throws IOException {
        return new ProtoPromises(List.of(TextFormat.parse(text, FileDescriptorProto.class)));
    }
}
