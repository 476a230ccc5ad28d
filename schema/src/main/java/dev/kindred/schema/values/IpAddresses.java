package dev.kindred.schema.values;

import com.google.common.net.InetAddresses;
import dev.kindred.proto.errors.KindredException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;

/** IPv4 and IPv6 addresses as 16 bytes that sort as the addresses do. Nothing here looks up a host name. */
public final class IpAddresses {
    private static final int BYTES = 16;
    private static final int IPV4_BYTES = 4;

    /** The first and last address of a block. */
    public record Block(byte[] first, byte[] last) {}

    private IpAddresses() {}

    public static byte[] parse(String text) {
        // A scope such as %eth0 would be resolved against this machine's interfaces, so copies could disagree.
        if (text.indexOf('%') >= 0 || !InetAddresses.isInetAddress(text)) {
            throw KindredException.illegalArgument(Values.quote(text) + " is not an IP address");
        }
        byte[] address = InetAddresses.forString(text).getAddress();
        if (address.length == BYTES) {
            return address;
        }
        byte[] mapped = new byte[BYTES];
        Arrays.fill(mapped, BYTES - IPV4_BYTES - 2, BYTES - IPV4_BYTES, (byte) 0xff);
        System.arraycopy(address, 0, mapped, BYTES - IPV4_BYTES, IPV4_BYTES);
        return mapped;
    }

    /** Reads one address, or a block such as 10.0.0.0/8. */
    public static Block parseBlock(String text) {
        int slash = text.indexOf('/');
        byte[] first = parse(slash < 0 ? text : text.substring(0, slash));
        byte[] last = first.clone();
        int width = Byte.SIZE * (text.indexOf(':') < 0 ? IPV4_BYTES : BYTES);
        long prefix = slash < 0 ? width : Numbers.parseLong(text.substring(slash + 1), false);
        if (prefix < 0 || prefix > width) {
            throw KindredException.illegalArgument("the prefix of " + Values.quote(text) + " must be 0 to " + width);
        }
        for (int bit = 0; bit < width - prefix; bit++) {
            int index = BYTES - 1 - bit / Byte.SIZE;
            int mask = 1 << (bit % Byte.SIZE);
            first[index] = (byte) (first[index] & ~mask);
            last[index] = (byte) (last[index] | mask);
        }
        return new Block(first, last);
    }

    public static String format(byte[] address) {
        try {
            return InetAddresses.toAddrString(InetAddress.getByAddress(address));
        } catch (UnknownHostException e) {
            throw KindredException.illegalArgument(address.length + " bytes are not an IP address");
        }
    }
}
