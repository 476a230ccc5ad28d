package dev.kindred.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Value;
import dev.kindred.testing.EmbeddedCluster;
import io.grpc.Channel;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServiceResponse;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class GrpcLimitsTest {
    private final Channel channel = EmbeddedCluster.lone().grpc();

    @Test
    void reflectionListsThePublicServices() throws Exception {
        var call = ServerReflectionGrpc.newBlockingV2Stub(channel).serverReflectionInfo();
        call.write(ServerReflectionRequest.newBuilder().setListServices("").build());
        assertThat(call.read().getListServicesResponse().getServiceList())
                .extracting(ServiceResponse::getName)
                .contains("kindred.v1.Search", "kindred.v1.Documents", "grpc.health.v1.Health");
        call.write(ServerReflectionRequest.newBuilder()
                .setFileContainingSymbol("kindred.v1.HasChildQuery")
                .build());
        assertThat(call.read().getFileDescriptorResponse().getFileDescriptorProtoList())
                .isNotEmpty();
        call.halfClose();
    }

    @Test
    void aFieldFromANewerClientIsRefusedNotIgnored() {
        UnknownFieldSet newer = UnknownFieldSet.newBuilder()
                .addField(999, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
                .build();
        assertRefused(
                SearchRequest.newBuilder().setQuery(Query.newBuilder().setUnknownFields(newer)),
                ErrorCode.UNSUPPORTED,
                "field 999 of Query");
    }

    @Test
    void aSmallRequestThatWouldParseIntoAHugeOneIsRefused() {
        assertRefused(
                SearchRequest.newBuilder()
                        .addAllSearchAfter(Collections.nCopies(4_000_000, Value.getDefaultInstance())),
                ErrorCode.REQUEST_TOO_LARGE,
                "more memory");
    }

    @Test
    void aRequestThatNestsTooDeeplyIsRefused() {
        Query query = Query.getDefaultInstance();
        for (int depth = 0; depth < 200; depth++) {
            query = Query.newBuilder()
                    .setBool(BoolQuery.newBuilder().addMust(query))
                    .build();
        }
        assertRefused(SearchRequest.newBuilder().setQuery(query), ErrorCode.LIMIT_EXCEEDED, "nests");
    }

    private void assertRefused(SearchRequest.Builder request, ErrorCode code, String says) {
        assertThatThrownBy(() -> SearchGrpc.newBlockingStub(channel).search(request.build()))
                .extracting(Statuses::toException)
                .satisfies(failure -> {
                    assertThat(failure.code()).isEqualTo(code);
                    assertThat(failure.reason()).contains(says);
                });
    }
}
