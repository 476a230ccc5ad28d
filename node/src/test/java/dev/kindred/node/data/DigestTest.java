package dev.kindred.node.data;

import static dev.kindred.node.data.DigestVerdict.Kind.AGREES;
import static dev.kindred.node.data.DigestVerdict.Kind.DIFFERS;
import static dev.kindred.node.data.DigestVerdict.Kind.UNDECIDED;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.DigestMark;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DigestTest {
    private static final int NEVER = -1;

    @Test
    void theFormatStaysAsItIs() {
        assertThat(digestOf(3, NEVER).latest().orElseThrow().getDigest()).isEqualTo(4119662149233084037L);
    }

    @Test
    void aDigestGoesOnFromItsStoredMark() {
        AppliedDigest reopened = new AppliedDigest(digestOf(2, NEVER).latest().orElseThrow());
        reopened.add(3, ByteString.copyFromUtf8("command 3"), 0);
        assertThat(reopened.latest()).isEqualTo(digestOf(3, NEVER).latest());
    }

    @Test
    void theMajorityIsRightEvenAgainstTheLeader() {
        AppliedDigest sound = digestOf(10, NEVER);
        AppliedDigest odd = digestOf(10, 4);
        assertThat(verdict(odd, "self", sound, sound)).isEqualTo(DIFFERS);
        assertThat(verdict(sound, "peer0", odd, sound)).isEqualTo(AGREES);
    }

    @Test
    void betweenTwoCopiesTheLeaderIsRight() {
        AppliedDigest one = digestOf(10, NEVER);
        AppliedDigest other = digestOf(10, 4);
        assertThat(verdict(one, "self", other)).isEqualTo(AGREES);
        assertThat(verdict(other, "peer0", one)).isEqualTo(DIFFERS);
        assertThat(verdict(other, null, one)).isEqualTo(UNDECIDED);
    }

    @Test
    void twoCopiesThatDifferWaitForTheThird() {
        assertThat(verdict(digestOf(10, 4), "peer0", digestOf(10, NEVER), digestOf(0, NEVER)))
                .isEqualTo(UNDECIDED);
    }

    @Test
    void copiesAtDifferentEntriesAreComparedAllTheSame() {
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            int length = 100 + random.nextInt(500);
            AppliedDigest ahead = digestOf(length + random.nextInt(60), NEVER);
            AppliedDigest behind = digestOf(length - random.nextInt(30), NEVER);
            assertThat(verdict(digestOf(length, NEVER), "peer0", ahead, behind)).isEqualTo(AGREES);
            assertThat(verdict(digestOf(length, 1 + random.nextInt(30)), "peer0", ahead, behind))
                    .isEqualTo(DIFFERS);
        }
    }

    private static AppliedDigest digestOf(int commands, int oddOne) {
        AppliedDigest digest = new AppliedDigest(DigestMark.getDefaultInstance());
        for (int index = 1; index <= commands; index++) {
            digest.add(index, ByteString.copyFromUtf8("command " + index), index == oddOne ? 1 : 0);
        }
        return digest;
    }

    private static DigestVerdict.Kind verdict(AppliedDigest own, String leaderId, AppliedDigest... others) {
        List<DigestMark> marks = own.upTo(Long.MAX_VALUE, Integer.MAX_VALUE);
        Map<String, List<DigestMark>> peers = new HashMap<>();
        for (AppliedDigest other : others) {
            peers.put("peer" + peers.size(), other.upTo(marks.getFirst().getLogIndex(), 3));
        }
        return DigestVerdict.of(marks, peers, leaderId).kind();
    }
}
