package au.bowerbird.intake.mllp;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import javax.net.SocketFactory;
import javax.net.ssl.SSLSocket;

/** The sending end of an MLLP connection. */
public final class MllpClient implements AutoCloseable {
    private static final int MAX_ACK_SIZE = 1 << 20;

    private final Socket socket;
    private final InputStream in;

    public MllpClient(Socket connected) throws IOException {
        socket = connected;
        in = new BufferedInputStream(socket.getInputStream());
    }

    public static MllpClient connect(String host, int port, Duration timeout) throws IOException {
        return connect(SocketFactory.getDefault(), host, port, timeout);
    }

    public static MllpClient connect(SocketFactory sockets, String host, int port, Duration timeout)
            throws IOException {
        var socket = sockets.createSocket();
        try {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout((int) timeout.toMillis());
            socket.connect(new InetSocketAddress(host, port), (int) timeout.toMillis());
            if (socket instanceof SSLSocket tls) {
                var parameters = tls.getSSLParameters();
                parameters.setEndpointIdentificationAlgorithm("HTTPS"); // the certificate must name the host
                tls.setSSLParameters(parameters);
                tls.startHandshake();
            }
            return new MllpClient(socket);
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    public void send(byte[] message) throws IOException {
        socket.getOutputStream().write(Mllp.frame(message));
    }

    /** The next frame's content. */
    public byte[] receive() throws IOException {
        var content = new ByteArrayOutputStream();
        for (int next = in.read(), count = 0; next != Mllp.END; next = in.read(), count++) {
            if (next < 0) {
                throw new EOFException("the connection was closed before an ACK came");
            } else if (count > MAX_ACK_SIZE) {
                throw new IOException("the answer is not MLLP");
            } else if (next == Mllp.START) {
                content.reset();
            } else {
                content.write(next);
            }
        }
        return content.toByteArray();
    }

    /** Says that no more will be sent, and how long to wait for any last answers. */
    public void finishSending(Duration timeout) throws IOException {
        socket.shutdownOutput();
        socket.setSoTimeout((int) timeout.toMillis());
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
