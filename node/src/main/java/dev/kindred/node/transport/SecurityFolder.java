package dev.kindred.node.transport;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.ChannelCredentials;
import io.grpc.ServerCredentials;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.util.AdvancedTlsX509TrustManager;
import io.grpc.util.CertificateUtils;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/**
 * A node's credentials, as {@code kindred certs} writes them.
 *
 * @param keys presents the node's certificate, to clients and to other nodes
 * @param peers accepts any certificate of the cluster's authority, whatever host it names. The authority signs only
 *     nodes, and they may move between addresses.
 */
public record SecurityFolder(KeyManager keys, TrustManager peers, ByteString adminKeyHash) {
    public static final String AUTHORITY = "ca.pem";
    public static final String CERTIFICATE = "node.pem";
    public static final String PRIVATE_KEY = "node.key";
    public static final String ADMIN_KEY_HASH = "admin.sha256";

    public static SecurityFolder read(Path folder) throws IOException {
        try {
            X509Certificate[] chain = certificates(folder.resolve(CERTIFICATE));
            AdvancedTlsX509TrustManager peers = AdvancedTlsX509TrustManager.newBuilder()
                    .setVerification(AdvancedTlsX509TrustManager.Verification.CERTIFICATE_ONLY_VERIFICATION)
                    .build();
            peers.updateTrustCredentials(certificates(folder.resolve(AUTHORITY)));
            chain[0].checkValidity();
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            store.setKeyEntry("node", privateKey(folder.resolve(PRIVATE_KEY)), new char[0], chain);
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, new char[0]);
            byte[] adminKeyHash = HexFormat.of()
                    .parseHex(Files.readString(folder.resolve(ADMIN_KEY_HASH)).strip());
            return new SecurityFolder(keys.getKeyManagers()[0], peers, ByteString.copyFrom(adminKeyHash));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT,
                    "the security folder " + folder + " cannot be used: " + e.getMessage(),
                    e);
        }
    }

    public static X509Certificate[] certificates(Path pem) throws IOException, CertificateException {
        try (InputStream input = Files.newInputStream(pem)) {
            X509Certificate[] certificates = CertificateUtils.getX509Certificates(input);
            if (certificates.length == 0) {
                throw new CertificateException(pem + " holds no certificate");
            }
            return certificates;
        }
    }

    public static PrivateKey privateKey(Path pem) throws IOException, GeneralSecurityException {
        try (InputStream input = Files.newInputStream(pem)) {
            return CertificateUtils.getPrivateKey(input);
        }
    }

    public SSLContext httpsContext() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {keys}, new TrustManager[] {peers}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java has no TLS", e);
        }
    }

    /** Clients and nodes share the port, so a certificate is asked of all and required only by internal services. */
    ServerCredentials serverCredentials() {
        return TlsServerCredentials.newBuilder()
                .keyManager(keys)
                .trustManager(peers)
                .clientAuth(TlsServerCredentials.ClientAuth.OPTIONAL)
                .build();
    }

    ChannelCredentials channelCredentials() {
        return TlsChannelCredentials.newBuilder()
                .keyManager(keys)
                .trustManager(peers)
                .build();
    }
}
